#include "workbench/documents/file_roles.h"

#include "solvers/io/choice.h"
#include "solvers/io/hypre.h"
#include "solvers/io/mesh_file.h"
#include "solvers/platform/files.h"
#include "solvers/platform/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

namespace solverscope {
namespace {

struct KnownRole {
    Role role;
    const char* key;
    const char* title;
};

constexpr const char* matrixKey = "problem.path";
constexpr std::array knownRoles =
    std::to_array<KnownRole>({{Role::Other, matrixKey, "Matrix A"},
                              {Role::RightHandSide, "problem.rhs", "Right-hand side b"},
                              {Role::Coordinates, "problem.coordinates", "Coordinates"},
                              {Role::Modes, "problem.modes", "Near-null modes"},
                              {Role::Solution, "problem.solution", "Known solution"},
                              {Role::Start, "start.path", "Start"}});

std::string keyOfRole(Role role)
{
    return std::ranges::find(knownRoles, role, &KnownRole::role)->key;
}

NameReading nameOfFile(const std::string& path)
{
    const std::string name = withoutCompression(fileName(path));
    const std::optional<RankName> rank = rankNameOf(name);
    const NameReading stem(rank ? rank->stem : name.substr(0, name.rfind('.')));
    return stem.role() || !lowerCase(name).ends_with(".rhs") ? stem : NameReading("rhs");
}

bool suitsRole(const Variable& variable, Role role, Index rows)
{
    for (Index perNode = 1; perNode <= (role == Role::Coordinates ? 8 : 1); ++perNode) {
        const std::optional<Variable> reading =
            rows % perNode == 0 ? withRows(variable, rows / perNode, role) : std::nullopt;
        if (!reading || (reading->isSquare() && !reading->isDense)) {
            continue;
        }
        const Index columns = reading->columns();
        if (role == Role::Coordinates ? columns == 2 || columns == 3
                                      : columns == 1 || role == Role::RightHandSide || role == Role::Modes) {
            return true;
        }
    }
    return false;
}

/// 0 if it has no square matrix.
Index sizeOfMatrixIn(const MatrixFile& file)
{
    Index size = 0;
    for (const Variable& variable : file.variables) {
        size = std::max(size, variable.isSquare() && variable.rows() > 1 ? variable.rows() : 0);
    }
    return size;
}

void guessRole(FileRole& role, const MatrixFile& file, Index rows)
{
    if (sizeOfMatrixIn(file) > 0) {
        role.possible.emplace_back(matrixKey);
    }
    for (const KnownRole& known : std::span(knownRoles).subspan(1)) {
        if (std::ranges::any_of(file.variables,
                                [&](const Variable& one) { return suitsRole(one, known.role, rows); })) {
            role.possible.emplace_back(known.key);
        }
    }
    const auto isPossible = [&](const std::string& key) {
        return std::ranges::count(role.possible, key) > 0;
    };
    const Role named = nameOfFile(role.path).role().value_or(
        NameReading(file.variables.front().leaf).role().value_or(Role::Other));
    if (sizeOfMatrixIn(file) == rows &&
        (named == Role::Other || !isPossible(keyOfRole(named)) || file.variables.size() > 1)) {
        role.key = matrixKey;
        role.isClear = true;
    } else if (named != Role::Other && isPossible(keyOfRole(named))) {
        role.key = keyOfRole(named);
        role.isClear = true;
    } else if (isPossible(keyOfRole(Role::Solution))) { // A single column.
        role.key = keyOfRole(Role::RightHandSide);
        role.isClear = named == Role::Other;
    } else if (isPossible(keyOfRole(Role::Coordinates)) || isPossible(keyOfRole(Role::Modes))) {
        role.key = keyOfRole(isPossible(keyOfRole(Role::Coordinates)) ? Role::Coordinates : Role::Modes);
        role.isClear = role.possible.size() == 1;
    }
}

/// Of two files for one role, the one whose name says so keeps it.
void settleRivals(std::vector<FileRole>& roles)
{
    for (FileRole& role : roles) {
        for (FileRole& other : roles) {
            if (&role < &other && !role.key.empty() && role.key == other.key) {
                role.isClear = other.isClear = false;
                (nameOfFile(other.path).role() && !nameOfFile(role.path).role() ? role : other).key.clear();
            }
        }
    }
}

} // namespace

std::vector<FileRole> rolesOf(const std::vector<std::string>& paths)
{
    std::vector<FileRole> roles;
    std::vector<std::optional<MatrixFile>> files;
    std::set<std::string> covered;
    Index rows = 0;
    for (const std::string& path : paths) {
        const std::optional<RankName> rank = rankNameOf(path);
        if (covered.contains(path) || (rank && covered.contains(rank->stem)) ||
            (path.ends_with(".info") && std::ranges::count(paths, path.substr(0, path.size() - 5)) > 0)) {
            continue;
        }
        FileRole& role = roles.emplace_back(FileRole{path});
        try {
            if (isMeshFile(readFileStart(path, 4096))) {
                files.emplace_back();
                role.content = "a mesh";
                role.key = role.possible.emplace_back(keyOfRole(Role::Coordinates));
                role.isClear = true;
                continue;
            }
            const MatrixFile& file = files.emplace_back().emplace(readMatrixFile(path));
            const Variable& first = file.variables.front();
            role.content = file.variables.size() > 1 ? formatCount(std::ssize(file.variables), "variable")
                           : first.matrix ? formatCount(first.rows()) + " × " + formatCount(first.columns())
                                          : "a list of numbers";
            rows = std::max(rows, sizeOfMatrixIn(file));
            covered.insert(rank && first.format.starts_with("hypre") ? rank->stem : path);
        } catch (const InputError& error) {
            files.resize(roles.size());
            role.content = error.what();
        }
    }
    if (rows == 0) {
        const auto spoilt = std::ranges::find_if(
            roles, [&](const FileRole& role) { return role.key.empty() && !files[&role - roles.data()]; });
        throw InputError(spoilt == roles.end() ? "none of these files holds a square matrix"
                                               : spoilt->content);
    }
    for (std::size_t k = 0; k < roles.size(); ++k) {
        if (files[k]) {
            guessRole(roles[k], *files[k], rows);
        }
    }
    settleRivals(roles);
    return roles;
}

std::string titleOfRole(const std::string& key)
{
    const auto* const known = std::ranges::find(knownRoles, key, &KnownRole::key);
    return known == knownRoles.end() ? "Not used" : known->title;
}

std::string faultOf(const std::vector<FileRole>& roles)
{
    for (const KnownRole& known : knownRoles) {
        if (std::ranges::count(roles, known.key, &FileRole::key) > 1) {
            return fmt::format("Only one file can be “{}”.", known.title);
        }
    }
    return std::ranges::count(roles, matrixKey, &FileRole::key) == 0 ? "One file must be the matrix." : "";
}

std::pair<std::string, Assignments> systemOf(const std::vector<FileRole>& roles)
{
    std::pair<std::string, Assignments> system;
    for (const FileRole& role : roles) {
        if (role.key == matrixKey) {
            system.first = role.path;
        } else if (!role.key.empty()) {
            if (role.key == keyOfRole(Role::Start)) {
                system.second.push_back({"start", "file"});
            }
            system.second.push_back({role.key, role.path});
        }
    }
    return system;
}

} // namespace solverscope
