#include "solvers/io/matlab.h"

#include "solvers/io/bytes.h"
#include "solvers/io/entries.h"
#include "solvers/io/matlab_elements.h"
#include "solvers/platform/text.h"

#include <fmt/format.h>
#include <matio.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <map>
#include <mutex>
#include <numeric>

namespace solverscope {
namespace {

using MatlabVariablePtr = std::unique_ptr<matvar_t, decltype(&Mat_VarFree)>;

/// matio opens files by name only, and the bytes may come from an archive.
class OpenMatlabFile {
public:
    OpenMatlabFile(std::string_view header, std::string_view rest, const Source& source)
    {
        std::string path = (std::filesystem::temp_directory_path() / "solverscope-XXXXXX").string();
        close(mkstemp(path.data()));
        const bool isWritten =
            static_cast<bool>(std::ofstream(path, std::ios::binary) << header << rest << std::flush);
        m_file.reset(isWritten ? Mat_Open(path.c_str(), MAT_ACC_RDONLY) : nullptr);
        unlink(path.c_str());
        if (!m_file) {
            throw source.error(isWritten ? "the MATLAB file is damaged or truncated"
                                         : "there is no room for a temporary copy; set TMPDIR");
        }
    }

    [[nodiscard]] mat_t* get() const { return m_file.get(); }

private:
    std::unique_ptr<mat_t, decltype(&Mat_Close)> m_file{nullptr, Mat_Close};
};

std::span<const std::size_t> extentsOf(const matvar_t& part)
{
    return {part.dims, static_cast<std::size_t>(part.dims == nullptr ? 0 : std::max(part.rank, 0))};
}

double valuesIn(const matvar_t& part)
{
    const std::span extents = extentsOf(part);
    return std::accumulate(extents.begin(), extents.end(), 1.0,
                           [](double all, std::size_t extent) { return all * static_cast<double>(extent); });
}

bool isMatlabMatrix(const matvar_t& part)
{
    return extentsOf(part).size() >= 2 && valuesIn(part) > 0 && part.class_type >= MAT_C_SPARSE &&
           part.class_type <= MAT_C_UINT64;
}

/// Calls `visit` with each matrix in a variable, its scope, its leaf and its depth. A cell counts as two
/// levels.
template <class Visit>
void forEachMatlabMatrix(const matvar_t* part, const std::string& scope, const std::string& leaf, int depth,
                         const Visit& visit)
{
    constexpr int deepest = 64;
    if (part == nullptr || depth > deepest) {
        return;
    }
    if (isMatlabMatrix(*part)) {
        visit(*part, scope, leaf, depth);
    }
    if ((part->class_type != MAT_C_CELL && part->class_type != MAT_C_STRUCT) || part->data == nullptr) {
        return;
    }
    const std::span children(static_cast<matvar_t* const*>(part->data), part->nbytes / sizeof(matvar_t*));
    const std::size_t fields = std::max(1U, Mat_VarGetNumberOfFields(const_cast<matvar_t*>(part)));
    for (std::size_t k = 0; k < children.size(); ++k) {
        if (part->class_type == MAT_C_CELL) {
            forEachMatlabMatrix(children[k], scope + leaf, fmt::format("{{{}}}", k + 1), depth + 2, visit);
        } else if (children[k] != nullptr && children[k]->name != nullptr) {
            const bool isSingle = children.size() == fields;
            forEachMatlabMatrix(children[k],
                                scope + leaf + (isSingle ? "." : fmt::format("({}).", k / fields + 1)),
                                children[k]->name, depth + (isSingle ? 1 : 2), visit);
        }
    }
}

/// The values of a matrix, of whatever type, each of whose parts has an array of its own.
std::function<Scalar(Index)> matlabValues(const matvar_t& part, const void* data, Index count,
                                          const Source& source)
{
    static const std::map<int, double (*)(std::string_view, std::ptrdiff_t, std::endian)> readers = {
        {MAT_T_DOUBLE, elementAt<double>},      {MAT_T_SINGLE, elementAt<float>},
        {MAT_T_INT64, elementAt<std::int64_t>}, {MAT_T_UINT64, elementAt<std::uint64_t>},
        {MAT_T_INT32, elementAt<std::int32_t>}, {MAT_T_UINT32, elementAt<std::uint32_t>},
        {MAT_T_INT16, elementAt<std::int16_t>}, {MAT_T_UINT16, elementAt<std::uint16_t>},
        {MAT_T_INT8, elementAt<std::int8_t>},   {MAT_T_UINT8, elementAt<std::uint8_t>}};
    const auto* split = part.isComplex != 0 ? static_cast<const mat_complex_split_t*>(data) : nullptr;
    if (count == 0) {
        return {};
    }
    if (data == nullptr || !readers.contains(part.data_type) ||
        (split != nullptr && (split->Re == nullptr || split->Im == nullptr))) {
        throw source.error("its values cannot be read");
    }
    const auto bytesAt = [&](const void* start) {
        return std::string_view(static_cast<const char*>(start), count * Mat_SizeOf(part.data_type));
    };
    return [read = readers.at(part.data_type), real = bytesAt(split != nullptr ? split->Re : data),
            imaginary = split != nullptr ? bytesAt(split->Im) : std::string_view()](Index k) {
        return Scalar{read(real, k, std::endian::native),
                      imaginary.empty() ? std::nullopt
                                        : std::optional(read(imaginary, k, std::endian::native))};
    };
}

Variable matlabMatrix(const matvar_t& part, const Source& source)
{
    const std::size_t longest = std::ranges::max(extentsOf(part));
    if (part.rank > 2 && (valuesIn(part) > static_cast<double>(longest) || part.class_type == MAT_C_SPARSE)) {
        throw source.error(faultOfHigherArray);
    }
    const auto rows = static_cast<Index>(part.rank > 2 ? longest : part.dims[0]);
    const auto columns = static_cast<Index>(part.rank > 2 ? 1 : part.dims[1]);
    if (part.class_type != MAT_C_SPARSE) {
        const std::function<Scalar(Index)> valueAt = matlabValues(part, part.data, rows * columns, source);
        return denseVariable(rows, columns, false, source, [&](Index k) {
            const Scalar value = valueAt(k);
            source.allowance().arrayBytes -= value.isZero() ? 0 : 24;
            if (source.allowance().arrayBytes < 0) {
                throw source.error("it has more values than the limit for a file of this size");
            }
            return value;
        });
    }
    const auto* sparse = static_cast<const mat_sparse_t*>(part.data);
    if (sparse == nullptr || sparse->jc == nullptr || sparse->njc <= columns) {
        throw source.error("its values cannot be read");
    }
    const Index count = sparse->ir == nullptr ? 0 : std::min(sparse->nir, sparse->ndata);
    const std::function<Scalar(Index)> valueAt = matlabValues(part, sparse->data, count, source);
    Entries entries(source);
    entries.addCompressed(
        columns, count, [&](Index j) { return Index{sparse->jc[j]}; },
        [&](Index j, Index k) { entries.add(sparse->ir[k], j, valueAt(k)); });
    return entries.take(rows, columns);
}

/// Reads the values of the variable that `info` describes, if it holds a matrix and fits the allowance.
void readMatlabVariable(mat_t* file, const matvar_t& info, const Source& source, Variables& variables)
{
    const std::string own = info.name == nullptr ? "" : info.name;
    double bytes = 0;
    std::size_t count = 0;
    forEachMatlabMatrix(&info, {}, own, 0,
                        [&](const matvar_t& part, const std::string&, const std::string&, int) {
                            const double partBytes =
                                part.class_type == MAT_C_SPARSE
                                    ? 4 * static_cast<double>(part.dims[1])
                                    : valuesIn(part) * static_cast<double>(Mat_SizeOfClass(part.class_type));
                            bytes += (part.isComplex != 0 ? 2 : 1) * partBytes;
                            ++count;
                        });
    if (bytes == 0 || own.empty()) {
        return;
    }
    if (count > 1 && variables.size() + count > mostPartsOfContainers) {
        variables.push_back(overfullContainer(own, source));
        return;
    }
    const bool fits = bytes <= source.allowance().arrayBytes;
    source.allowance().arrayBytes -= fits ? bytes : 0;
    const MatlabVariablePtr read(fits ? Mat_VarRead(file, own.c_str()) : nullptr, Mat_VarFree);
    if (!read) {
        variables.push_back(
            {.leaf = harmless(own),
             .fault = source.variable(own)
                          .error(fits ? "it is damaged"
                                      : "it declares more values than a file of this size can hold")
                          .what()});
    }
    forEachMatlabMatrix(
        read.get(), {}, own, 0,
        [&](const matvar_t& part, const std::string& scope, const std::string& leaf, int depth) {
            Variable variable =
                attempted(scope, leaf, [&] { return matlabMatrix(part, source.variable(scope + leaf)); });
            variable.isExtra = part.isLogical != 0 || part.class_type > MAT_C_DOUBLE || depth > 1;
            variable.declaredValues = valuesIn(part);
            variable.isNumbered = leaf.starts_with('{');
            variables.push_back(std::move(variable));
            source.requireRoomFor(variables.size());
        });
}

Variables parseMatlabHdf5(std::string_view bytes, const Source& source)
{
    // Whatever the header says: matio goes by the version at its end.
    const std::string header = std::string(bytes.substr(0, matlabHeaderSize - 4)) + std::string("\0\2IM", 4);
    // h5py pads the name of a class with nulls, and matio then loses its last letter. MATLAB's differs in one
    // bit.
    std::string rest(bytes.substr(matlabHeaderSize));
    constexpr std::string_view padded("MATLAB_class\0\0\0\0\x13\x01", 18);
    for (std::size_t at = rest.find(padded); at != std::string::npos; at = rest.find(padded, at)) {
        rest[at + padded.size() - 1] = 0;
    }
    const OpenMatlabFile file(header, rest, source);
    std::size_t count = 0;
    char* const* names = Mat_GetDir(file.get(), &count);
    source.requireRoomFor(count);
    Variables variables;
    for (const char* name : std::span(names, names == nullptr ? 0 : count)) {
        if (const MatlabVariablePtr info{name == nullptr ? nullptr : Mat_VarReadInfo(file.get(), name),
                                         Mat_VarFree}) {
            readMatlabVariable(file.get(), *info, source, variables);
        }
    }
    for (Variable& variable : variables) {
        if (variable.scope.ends_with('.') && !holds(bytes, "MATLAB_fields")) {
            variable.notes.emplace_back(
                "The struct does not list its fields in MATLAB_fields, so only its first can be read. If it "
                "has more, save them as variables of their own.");
        }
    }
    return variables;
}

} // namespace

bool isMatlabFile(std::string_view bytes)
{
    const std::string_view end = bytes.size() < matlabHeaderSize ? "" : bytes.substr(matlabHeaderSize - 4, 4);
    return (end.ends_with("IM") || end.ends_with("MI")) &&
           (bytes.starts_with("MATLAB ") || end.find('\0') < 2);
}

Variables parseMatlab(std::string_view bytes, const Source& source)
{
    static std::mutex library; // Neither matio's logging nor HDF5 is thread-safe.
    const std::scoped_lock lock(library);
    Mat_LogInitFunc("", [](int, auto* /*message*/) {});
    if (constexpr std::size_t userBlock = 512;
        bytes.size() > userBlock && bytes.substr(userBlock).starts_with("\x89HDF")) {
        return parseMatlabHdf5(bytes, source);
    }
    // One by one, since matio stops at a variable that it does not understand.
    Variables variables;
    int number = 0;
    for (const std::string_view element : matlabElementsOf(bytes, source)) {
        const std::string standIn = fmt::format("number {}", ++number);
        try {
            admitMatlabElement(bytes, element, source.variable(standIn));
        } catch (const InputError& error) {
            variables.push_back({.leaf = standIn, .fault = error.what()});
            continue;
        }
        const OpenMatlabFile file(bytes.substr(0, matlabHeaderSize), element, source);
        if (const MatlabVariablePtr info{Mat_VarReadNextInfo(file.get()), Mat_VarFree}) {
            readMatlabVariable(file.get(), *info, source, variables);
        } else {
            variables.push_back(
                {.leaf = standIn,
                 .fault = source.variable(standIn).error("it is an object, or is damaged").what()});
        }
    }
    return variables;
}

} // namespace solverscope
