#include "workbench/documents/carried_files.h"

#include "solvers/io/hypre.h"
#include "solvers/io/scalar_text.h"
#include "solvers/linalg/algebra.h"
#include "solvers/platform/files.h"
#include "solvers/platform/text.h"
#include "workbench/documents/record.h"

#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <set>

namespace solverscope {
namespace {

constexpr std::string_view base64Digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

/// Regroups the bits of a sequence, the highest first.
template <class ValueOf, class Write>
void regroupBits(std::string_view input, int from, int to, const ValueOf& valueOf, const Write& write)
{
    unsigned bits = 0;
    int count = 0;
    for (const char one : input) {
        bits = (bits << from) | valueOf(one);
        for (count += from; count >= to;) {
            count -= to;
            write((bits >> count) & ((1U << to) - 1));
        }
    }
    if (count > 0 && to < from) {
        write((bits << (to - count)) & ((1U << to) - 1));
    }
}

std::string toBase64(std::string_view bytes)
{
    std::string text;
    regroupBits(
        bytes, 8, 6, [](char byte) { return static_cast<unsigned char>(byte); },
        [&](unsigned digit) { text += base64Digits[digit]; });
    return text.append((4 - text.size() % 4) % 4, '=');
}

std::string fromBase64(std::string_view text)
{
    text = text.substr(0, text.find('='));
    if (text.find_first_not_of(base64Digits) != std::string_view::npos) {
        throw InputError("files", "a file that the figure carries is damaged");
    }
    std::string bytes;
    regroupBits(
        text, 6, 8, [](char digit) { return static_cast<unsigned>(base64Digits.find(digit)); },
        [&](unsigned byte) { bytes += static_cast<char>(byte); });
    return bytes;
}

/// The file itself first; then PETSc's .info, or hypre's other ranks.
std::vector<std::filesystem::path> filesReadWith(const std::filesystem::path& path)
{
    const std::string name = path.filename();
    const std::optional<RankName> rank = rankNameOf(name);
    std::vector<std::filesystem::path> all = {path};
    std::error_code error;
    for (const auto& entry :
         std::filesystem::directory_iterator(std::filesystem::absolute(path).parent_path(), error)) {
        const std::string other = entry.path().filename();
        const std::optional<RankName> otherRank = rankNameOf(other);
        if (other == name + ".info" ||
            (other != name && rank && otherRank && rank->stem == otherRank->stem)) {
            all.push_back(entry.path());
        }
    }
    std::sort(all.begin() + 1, all.end());
    return all;
}

std::filesystem::path cacheFolder()
{
    for (const auto& [variable, below] : {std::pair("XDG_CACHE_HOME", ""), std::pair("HOME", ".cache")}) {
        if (const char* value = std::getenv(variable); value != nullptr && *value == '/') {
            return std::filesystem::path(value) / below / "solverscope";
        }
    }
    throw InputError("files", "there is no folder for the files that the figure carries; set XDG_CACHE_HOME");
}

/// Returns the path of the first.
std::string unpackCarried(const Json& files)
{
    if (!files.is_array() || files.empty() || files.size() > 1000) {
        throw InputError("files", "expected a list of 1 to 1,000 files for each setting");
    }
    const std::filesystem::path folder =
        cacheFolder() / fmt::format("{:016x}", std::hash<std::string>()(files.dump()));
    std::error_code error;
    std::filesystem::create_directories(folder, error);
    std::string first;
    for (const Json& file : files) {
        const Record record(file, "files", {"name", "base64"});
        const std::string name = record.text("name");
        if (name.empty() || name == "." || name == ".." || holds(name, "/") || harmless(name) != name) {
            throw InputError("files", inQuotes(name) + " is no name of a file");
        }
        writeFile(folder / name, fromBase64(record.text("base64")));
        first = first.empty() ? (folder / name).string() : first;
    }
    return first;
}

/// Adds their sizes to `total`.
Json packed(const std::string& first, std::size_t& total)
{
    constexpr std::size_t mostBytes = 4'000'000;
    Json files = Json::array();
    for (const std::filesystem::path& path : filesReadWith(first)) {
        const std::string bytes = readFileStart(path, mostBytes + 1);
        total += bytes.size();
        if (total > mostBytes) {
            throw InputError("figure.carry", "the files of this experiment have over 4 MB; compress them "
                                             "with gzip or xz, or pass them on beside the figure");
        }
        files.push_back({{"name", harmless(path.filename().string())}, {"base64", toBase64(bytes)}});
    }
    return files;
}

/// Each once, those of the pins too.
std::vector<std::string> filesNamedIn(const Document& document)
{
    std::vector<Experiment> all = {document.experiment};
    all.insert(all.end(), document.pins.begin(), document.pins.end());
    std::vector<std::string> paths;
    for (const Experiment& experiment : all) {
        for (const Field& field : experiment.fields()) {
            if (!field.parameter.namesFile(field.value)) {
                continue;
            }
            const std::string path = std::filesystem::absolute(toText(field.value)).lexically_normal();
            if (std::ranges::count(paths, path) == 0) {
                paths.push_back(path);
            }
        }
    }
    return paths;
}

/// The size of the files that are read with it, and FNV-1a of their first 16 MB. Empty if one cannot be read.
std::string digestOf(const std::string& first)
{
    constexpr std::uintmax_t mostBytes = 16'000'000;
    std::uintmax_t total = 0;
    std::uint64_t hash = 0xCBF2'9CE4'8422'2325;
    for (const std::filesystem::path& path : filesReadWith(first)) {
        std::error_code error;
        const std::uintmax_t size = std::filesystem::file_size(path, error);
        if (error) {
            return {};
        }
        for (const char byte : total < mostBytes ? readFileStart(path, mostBytes - total) : "") {
            hash = (hash ^ static_cast<unsigned char>(byte)) * 0x100'0000'01B3;
        }
        total += size;
    }
    return fmt::format("{}:{:016x}", total, hash);
}

} // namespace

Json digestsOf(const Document& document)
{
    Json digests = Json::array();
    for (const std::string& path : filesNamedIn(document)) {
        digests.push_back(digestOf(path));
    }
    return digests;
}

std::vector<std::string> changedFilesOf(const Document& document, const Json& root)
{
    const Json digests = root.value("digests", Json::array());
    const std::vector<std::string> paths = filesNamedIn(document);
    std::vector<std::string> changed;
    for (std::size_t k = 0; k < paths.size() && digests.is_array() && digests.size() == paths.size(); ++k) {
        const bool wasUnreadable = digests[k].is_string() && digests[k].get<std::string>().empty();
        if (const std::string now = digestOf(paths[k]); !now.empty() && !wasUnreadable && digests[k] != now) {
            changed.push_back(fileName(paths[k]));
        }
    }
    return changed;
}

Json carriedFilesOf(const Document& document)
{
    std::size_t total = 0;
    Json carried = Json::object();
    std::set<std::pair<std::string, std::string>> known;
    for (std::size_t pin = 0; pin <= document.pins.size(); ++pin) {
        for (const Field& field : (pin == 0 ? document.experiment : document.pins[pin - 1]).fields()) {
            if (field.parameter.namesFile(field.value) &&
                known.emplace(field.key, toText(field.value)).second) {
                carried[pin == 0 ? field.key : fmt::format("{}:{}", pin, field.key)] =
                    packed(toText(field.value), total);
            }
        }
    }
    return carried;
}

Document withCarriedFiles(Document document, const Json& root)
{
    const Json carried = root.value("files", Json::object());
    for (const auto& [name, files] : carried.items()) {
        std::string_view rest = name;
        const Index pin = takeInteger(rest).value_or(0);
        takeWord(rest, ":");
        const std::string key(rest);
        const Field* field = pin < 0 || pin > std::ssize(document.pins)
                                 ? nullptr
                                 : (pin == 0 ? document.experiment : document.pins[pin - 1]).find(key);
        if (field == nullptr || !field->parameter.namesFile(field->value)) {
            throw InputError("files", inQuotes(name) + " is no setting that names a file");
        }
        const auto repoint = [&, path = field->value,
                              change = Assignments{{key, unpackCarried(files)}}](Experiment& one) {
            one = one.find(key) != nullptr && one.find(key)->value == path ? one.with(change) : one;
        };
        std::ranges::for_each(document.pins, repoint);
        repoint(document.experiment);
    }
    return document;
}

} // namespace solverscope
