#include "solvers/io/roles.h"

#include "solvers/platform/text.h"

#include <algorithm>
#include <array>

namespace solverscope {
namespace {

struct RoleWord {
    /// With a * at its end, the beginning of a word.
    std::string_view word;
    Role role;
};

/// The first that a name has decides, so the long ones come before single letters.
constexpr std::array roleWords = std::to_array<RoleWord>({{"guess", Role::Start},
                                                          {"init*", Role::Start},
                                                          {"start", Role::Start},
                                                          {"sol", Role::Solution},
                                                          {"soln", Role::Solution},
                                                          {"solution*", Role::Solution},
                                                          {"exact", Role::Solution},
                                                          {"coord*", Role::Coordinates},
                                                          {"xy", Role::Coordinates},
                                                          {"xyz", Role::Coordinates},
                                                          {"vertices", Role::Coordinates},
                                                          {"nodes", Role::Coordinates},
                                                          {"points", Role::Coordinates},
                                                          {"positions", Role::Coordinates},
                                                          {"modes", Role::Modes},
                                                          {"null*", Role::Modes},
                                                          {"nearnull*", Role::Modes},
                                                          {"rbm*", Role::Modes},
                                                          {"kernel", Role::Modes},
                                                          {"b", Role::RightHandSide},
                                                          {"rhs*", Role::RightHandSide},
                                                          {"f", Role::RightHandSide},
                                                          {"load*", Role::RightHandSide},
                                                          {"force*", Role::RightHandSide},
                                                          {"x", Role::Solution},
                                                          {"u", Role::Solution},
                                                          {"diag*", Role::Other},
                                                          {"perm*", Role::Other},
                                                          {"idx", Role::Other},
                                                          {"ind*", Role::Other},
                                                          {"mask", Role::Other},
                                                          {"resid*", Role::Other},
                                                          {"weight*", Role::Other},
                                                          {"dofmap", Role::Other},
                                                          {"eig*", Role::Other}});

/// Letters and digits part, and so do a small letter and a capital after it. Numbers lose their leading
/// zeros.
std::vector<std::string> wordsOfName(const std::string& name)
{
    const auto kindOf = [](char letter) {
        const bool isLetter = static_cast<unsigned char>(letter) > 127 || (letter >= 'a' && letter <= 'z') ||
                              (letter >= 'A' && letter <= 'Z');
        return letter >= '0' && letter <= '9' ? '0' : isLetter ? 'a' : ' ';
    };
    std::vector<std::string> words;
    char last = ' ';
    for (const char letter : name.substr(0, 200)) {
        if (kindOf(letter) != ' ') {
            if (kindOf(letter) != kindOf(last) || (last >= 'a' && letter >= 'A' && letter <= 'Z')) {
                words.emplace_back();
            }
            words.back() = (words.back() == "0" ? "" : words.back()) + lowerCase({&letter, 1});
        }
        last = letter;
    }
    return words;
}

} // namespace

NameReading::NameReading(const std::string& name) : m_words(wordsOfName(name)), m_tag(m_words)
{
    // What comes before such an ending is the system's own name, whatever it says.
    const bool endsAsRhs = !m_words.empty() && (m_words.back() == "b" || m_words.back() == "rhs");
    for (const RoleWord& known : roleWords) {
        const auto matches = [&](const std::string& word) {
            return known.word.ends_with('*') ? word.starts_with(known.word.substr(0, known.word.size() - 1))
                                             : word == known.word;
        };
        const auto found = std::find_if(m_tag.rbegin(), m_tag.rend(), matches);
        if (found != m_tag.rend() &&
            (!endsAsRhs || (known.role == Role::RightHandSide && found == m_tag.rbegin()))) {
            m_role = known.role;
            m_doubt = static_cast<int>(&known - roleWords.data());
            m_tag.erase(found.base() - 1);
            break;
        }
    }
    if (name == "B") { // PyAMG's near null space.
        m_role = Role::Modes;
    } else if (m_role == Role::Solution && m_tag == std::vector<std::string>{"0"}) {
        m_role = Role::Start;
        m_tag.clear();
    } else if (!m_role && holds(lowerCase(name), "rhs")) {
        m_role = Role::RightHandSide;
    }
    // "bcoarse" goes with "Acoarse".
    if (!m_role && !m_tag.empty() && m_tag[0].size() > 1 && holds("AKMbfF", name.substr(0, 1))) {
        m_rest = m_tag;
        m_rest[0].erase(0, 1);
        m_isLikeRhs = holds("bfF", name.substr(0, 1));
    }
    std::erase_if(m_tag, [](const std::string& word) {
        constexpr std::array general = {"a",  "k",   "m",   "mat", "matrix", "mtx", "vec", "vector",
                                        "ij", "out", "txt", "dat", "csv",    "bin", "npy", "npz"};
        return std::ranges::count(general, word) > 0;
    });
}

bool NameReading::isTwinOf(const NameReading& matrix) const
{
    return m_isLikeRhs && !matrix.m_isLikeRhs && m_rest == matrix.m_rest;
}

int NameReading::affinityTo(const NameReading& matrix) const
{
    if (isTwinOf(matrix)) {
        return 1000;
    }
    if (matrix.m_tag.size() > m_tag.size() ||
        !std::equal(matrix.m_tag.begin(), matrix.m_tag.end(), m_tag.begin())) {
        return -1;
    }
    const bool namesIt = std::ranges::all_of(
        matrix.m_words, [&](const std::string& word) { return std::ranges::count(m_words, word) > 0; });
    return 2 * static_cast<int>(matrix.m_tag.size()) + (namesIt ? 1 : 0);
}

} // namespace solverscope
