#include "solvers/io/matrix_file.h"

#include "solvers/io/archives.h"
#include "solvers/io/foreign_formats.h"
#include "solvers/io/harwell_boeing.h"
#include "solvers/io/hypre.h"
#include "solvers/io/matlab.h"
#include "solvers/io/matlab4.h"
#include "solvers/io/matrix_market.h"
#include "solvers/io/number_table.h"
#include "solvers/io/numpy.h"
#include "solvers/io/octave.h"
#include "solvers/io/petsc_binary.h"
#include "solvers/io/petsc_text.h"
#include "solvers/io/plain_matrix_market.h"
#include "solvers/io/printed_matrix.h"
#include "solvers/io/related_variables.h"
#include "solvers/platform/files.h"
#include "solvers/platform/monitor.h"
#include "solvers/platform/text.h"
#include "solvers/platform/text_input.h"

#include <algorithm>
#include <filesystem>
#include <map>
#include <set>

namespace solverscope {
namespace {

Variables inFormat(const char* format, Variables variables)
{
    for (Variable& variable : variables) {
        variable.format = format;
    }
    return variables;
}

Variables parseTextOfAnyFormat(std::string_view text, const Source& source)
{
    if (isMatrixMarket(text)) {
        return inFormat("Matrix Market", {parseMatrixMarket(text, source)});
    }
    if (isOctaveText(text)) {
        return inFormat("Octave text", parseOctaveText(text, source));
    }
    if (isPetscText(text)) {
        return inFormat("PETSc text", parsePetscText(text, source));
    }
    if (isHarwellBoeing(text)) {
        return inFormat("Harwell-Boeing", parseHarwellBoeing(text, source));
    }
    if (const std::optional<std::string> refusal = refusalOfForeign(text)) {
        throw source.error(*refusal);
    }
    if (text.substr(0, 4096).find('\0') != std::string::npos) {
        throw source.error("this binary file is none of PETSc's, hypre's, MATLAB's or NumPy's, nor an "
                           "archive; Matrix Market is the safest to write");
    }
    if (isPrintedRows(text)) {
        return inFormat("printed rows", {parsePrintedRows(text, source)});
    }
    if (isPrintedPlaces(text)) {
        return inFormat("printed entries", {parsePrintedPlaces(text, source)});
    }
    if (const std::optional<Variable> matrix = parsePrintedColumns(text, source)) {
        return inFormat("printed columns", {*matrix});
    }
    return inFormat("table", {parseNumberTable(text, source)});
}

Variables parseAnyFormat(std::string bytes, const Source& source)
{
    if (trimmed(bytes).empty()) {
        throw source.error("the file is empty");
    }
    if (isPetscBinary(bytes)) {
        return inFormat("PETSc binary", parsePetscBinary(bytes, source));
    }
    if (isMatlabFile(bytes)) {
        return inFormat("MATLAB", parseMatlab(bytes, source));
    }
    if (isMatlab4(bytes)) {
        return inFormat("MATLAB v4", parseMatlab4(bytes, source));
    }
    if (isNumpyArray(bytes)) {
        return inFormat("NumPy", {parseNumpyArray(bytes, source)});
    }
    const std::optional<std::string> refusal =
        holds(std::string_view(bytes).substr(0, 1024), std::string_view("\0", 1)) ? refusalOfForeign(bytes)
                                                                                  : std::nullopt;
    if (refusal) {
        throw source.error(*refusal);
    }
    return parseTextOfAnyFormat(withPlainBlanks(decodeText(std::move(bytes))), source);
}

std::string folderOfMember(const std::string& path)
{
    return path.substr(0, path.rfind('/') + 1);
}

/// What one member holds, or several that make one matrix.
struct ArchiveItem {
    std::string folder;
    /// Its name with and without the ending.
    std::string name;
    std::string stem;
    Variables variables;
};

/// Sorts the members of an archive into items. A file by itself is an archive of one member with no name.
class ItemReader {
public:
    ItemReader(std::vector<Member> members, Source source) : m_source(std::move(source))
    {
        std::map<std::string, std::vector<Member>> arrays;
        std::map<std::string, std::vector<Member>> ranks;
        for (const Member& member : members) {
            m_paths.insert(member.path);
            if (member.path == "[Content_Types].xml" || member.path == "META-INF/manifest.xml") {
                throw m_source.error("this is a spreadsheet or an office document; save the table as CSV");
            }
            if (const auto rank = rankNameOf(member.path); rank && isHypre(member.bytes)) {
                ranks[rank->stem];
            } else if (member.path.ends_with(".info") && holds(member.bytes, "load_block_size")) {
                m_infos[member.path] = member.bytes;
            } else if (isScipyArrayName(fileName(member.path))) {
                arrays[folderOfMember(member.path)].push_back({fileName(member.path)});
            }
        }
        std::erase_if(arrays, [](const auto& group) { return !isScipyMatrix(group.second); });
        std::ranges::for_each(arrays, [](auto& group) { group.second.clear(); });
        for (Member& member : members) {
            if (const auto rank = rankNameOf(member.path); rank && ranks.contains(rank->stem)) {
                ranks[rank->stem].push_back(std::move(member));
            } else if (isScipyArrayName(fileName(member.path)) &&
                       arrays.contains(folderOfMember(member.path))) {
                arrays[folderOfMember(member.path)].push_back(
                    {fileName(member.path), std::move(member.bytes), member.fault});
            } else if (!m_infos.contains(member.path) && !fileName(member.path).starts_with('.')) {
                addFile(std::move(member));
            }
        }
        for (auto& [stem, parts] : ranks) {
            add(stem, fileName(stem), [&, &parts = parts] {
                return inFormat("hypre IJ", {parseHypre(std::move(parts), m_source)});
            });
        }
        for (const auto& [folder, parts] : arrays) {
            const std::string path = folder.empty() ? "A" : folder.substr(0, folder.size() - 1);
            add(path, fileName(path), [&, &parts = parts, &folder = folder] {
                return inFormat("SciPy",
                                {parseScipyMatrix(parts, m_source.member(folder.empty() ? "" : path))});
            });
        }
    }

    [[nodiscard]] std::vector<ArchiveItem> take() { return std::move(m_items); }

private:
    void add(const std::string& path, const std::string& stem, const std::function<Variables()>& read)
    {
        ArchiveItem item{folderOfMember(path), fileName(path), stem, {}};
        try {
            item.variables = read();
        } catch (const InputError& error) {
            item.variables = {{.fault = error.what()}};
        }
        m_source.requireRoomFor(m_count += item.variables.size());
        m_items.push_back(std::move(item));
    }

    void addFile(Member member)
    {
        const std::string name = fileName(member.path);
        add(member.path, name.substr(0, name.rfind('.')), [&] {
            if (!member.fault.empty()) {
                throw InputError(member.fault);
            }
            refusePartOfParCsr(
                member.path, [&](const std::string& path) { return m_paths.contains(path); },
                m_source.member(member.path));
            if (isHypre(member.bytes)) {
                return inFormat("hypre IJ", {parseHypre({member}, m_source)});
            }
            Variables variables = parseAnyFormat(std::move(member.bytes), m_source.member(member.path));
            if (const auto info = m_infos.find(member.path + ".info"); info != m_infos.end()) {
                applyPetscInfo(info->second, variables);
            }
            return variables;
        });
    }

    Source m_source;
    std::set<std::string> m_paths;
    std::map<std::string, std::string> m_infos;
    std::vector<ArchiveItem> m_items;
    std::size_t m_count = 0;
};

/// What travels with a matrix and may hold numbers by chance.
bool isPaperwork(const std::string& name)
{
    const std::string lower = lowerCase(name);
    return lower.starts_with("readme") || lower.starts_with("licen") || lower.ends_with(".md") ||
           lower.ends_with(".info") || lower.ends_with("name.txt");
}

void nameAfterMember(Variable& variable, const std::string& folder, const std::string& member, bool isAlone)
{
    variable.scope = isAlone ? folder : folder + member + "." + variable.scope;
    if (isAlone) {
        variable.leaf = member;
        // numpy.savez numbers the arrays that it gets without names.
        variable.isNumbered = member.starts_with("arr_");
    }
}

/// A variable is called after its member, and after its folder or its ending too where that tells it from
/// another.
Variables variablesOf(std::vector<ArchiveItem> items, bool isPacked)
{
    std::set<std::string> folders;
    std::map<std::string, int> stems;
    int withNumbers = 0;
    for (const ArchiveItem& item : items) {
        withNumbers += isPaperwork(item.name) ? 0 : 1;
        if (std::ranges::any_of(item.variables, [](const Variable& one) { return one.matrix != nullptr; })) {
            folders.insert(item.folder);
            ++stems[item.folder + item.stem];
        }
    }
    Variables all;
    for (ArchiveItem& item : items) {
        const std::string folder = folders.size() > 1 || !folders.contains(item.folder) ? item.folder : "";
        const std::string& own = stems[item.folder + item.stem] > 1 ? item.name : item.stem;
        for (Variable& variable : item.variables) {
            if (withNumbers != 1 || isPaperwork(item.name)) {
                nameAfterMember(variable, folder, own, item.variables.size() == 1);
            }
            variable.isExtra = variable.isExtra || isPaperwork(item.name);
            variable.format += isPacked && variable.format != "SciPy" ? ", packed" : "";
            all.push_back(std::move(variable));
        }
    }
    return all;
}

MatrixFile fileOf(std::vector<Member> members, bool isPacked, const Source& source)
{
    MatrixFile file{source.name(), variablesOf(ItemReader(std::move(members), source).take(), isPacked)};
    dropOutdated(file.variables);
    addComplexPairs(file.variables);
    if (file.variables.empty()) {
        throw source.error("it holds no matrix or vector");
    }
    if (std::ranges::none_of(file.variables,
                             [](const Variable& one) { return one.matrix || one.withRows; })) {
        throw InputError(std::ranges::min_element(file.variables, {}, &Variable::isExtra)->fault);
    }
    return file;
}

/// The files beside `path` whose names differ from its own only in the rank.
std::vector<Member> ranksBeside(const std::string& path, const std::string& stem, const Source& source)
{
    const auto isBinary = [](const std::string& name) { return withoutCompression(name).ends_with(".bin"); };
    std::map<Index, std::string> paths;
    std::error_code error;
    for (const auto& entry :
         std::filesystem::directory_iterator(std::filesystem::absolute(path).parent_path(), error)) {
        const std::string name = entry.path().filename();
        const std::optional<RankName> rank = rankNameOf(name);
        // Of a file and its compressed copy, the one that is like the named file counts.
        const bool isAlike = (withoutCompression(name) == name) == (withoutCompression(path) == path);
        if (rank && rank->stem == stem && isBinary(name) == isBinary(path) &&
            (isAlike || !paths.contains(rank->rank))) {
            paths[rank->rank] = entry.path();
        }
    }
    std::vector<Member> ranks;
    for (const auto& [rank, own] : paths) {
        std::string bytes = readFile(own);
        source.allowance().earn(bytes.size());
        for (Member& member : unpack(std::move(bytes), source.member(fileName(own)))) {
            ranks.push_back(
                {harmless(withoutCompression(fileName(own))), std::move(member.bytes), member.fault});
        }
    }
    return ranks;
}

} // namespace

MatrixFile parseMatrixFile(std::string bytes, const std::string& name)
{
    const Source source(name, bytes.size());
    const bool isPacked = isArchive(bytes);
    return fileOf(unpack(std::move(bytes), source), isPacked, source);
}

MatrixFile readMatrixFile(const std::string& path)
{
    announceActivity("Reading " + harmless(fileName(path)));
    if (const SparsePtr plain = readPlainMatrixMarket(path)) {
        return {harmless(path), {{.format = "Matrix Market", .matrix = plain}}};
    }
    std::string bytes = readFile(path);
    const Source source(path, bytes.size());
    refusePartOfParCsr(
        path,
        [](const std::string& other) {
            std::error_code error;
            return std::filesystem::exists(other, error);
        },
        source);
    const bool isPacked = isArchive(bytes);
    std::vector<Member> members = unpack(std::move(bytes), source);
    if (members.size() == 1 && members[0].path.empty()) {
        const std::string info = withoutCompression(path) + ".info";
        if (const auto rank = rankNameOf(fileName(path)); rank && isHypre(members[0].bytes)) {
            members = ranksBeside(path, rank->stem, source);
        } else if (std::error_code error;
                   isPetscBinary(members[0].bytes) && std::filesystem::is_regular_file(info, error)) {
            members.push_back({".info", readFileStart(info, 65536)});
        }
    }
    return fileOf(std::move(members), isPacked, source);
}

} // namespace solverscope
