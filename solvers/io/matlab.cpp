#include "solvers/io/matlab.h"

#include "solvers/io/archives.h"
#include "solvers/io/bytes.h"
#include "solvers/io/entries.h"
#include "solvers/io/matrix_market.h"
#include "solvers/platform/files.h"

#include <fmt/format.h>
#include <matio.h>
#include <unistd.h>

#include <filesystem>
#include <mutex>

namespace solverscope {
namespace {

constexpr std::size_t matlabHeaderSize = 128;

using MatlabVariablePtr = std::unique_ptr<matvar_t, decltype(&Mat_VarFree)>;

/// matio opens files by name only, and the bytes may come from an archive.
class TemporaryCopy {
public:
    explicit TemporaryCopy(std::string_view bytes)
        : m_path((std::filesystem::temp_directory_path() / "solverscope-XXXXXX").string())
    {
        close(mkstemp(m_path.data()));
        writeFile(m_path, bytes);
    }
    TemporaryCopy(const TemporaryCopy&) = delete;
    TemporaryCopy& operator=(const TemporaryCopy&) = delete;
    ~TemporaryCopy() { unlink(m_path.c_str()); }

    [[nodiscard]] const char* path() const { return m_path.c_str(); }

private:
    std::string m_path;
};

/// matio fills what is missing of a version 5 file with zeros, so the lengths are checked here.
void requireWholeElements(std::string_view bytes, const std::string& name)
{
    const std::endian order = bytes[matlabHeaderSize - 1] == 'M' ? std::endian::little : std::endian::big;
    std::size_t at = matlabHeaderSize;
    while (at + 8 <= bytes.size()) {
        at += 8 + std::size_t{numberAt<std::uint32_t>(bytes, at + 4, order)};
    }
    if (at != bytes.size()) {
        throw InputError(name, "the file ends inside a variable; it seems to be truncated");
    }
}

/// A struct's fields, or else the variable itself.
std::span<matvar_t* const> partsOf(matvar_t* const& variable)
{
    if (variable->class_type != MAT_C_STRUCT) {
        return {&variable, 1};
    }
    const bool isSingle =
        variable->data != nullptr && variable->rank == 2 && variable->dims[0] * variable->dims[1] == 1;
    return {static_cast<matvar_t* const*>(variable->data), isSingle ? Mat_VarGetNumberOfFields(variable) : 0};
}

bool isMatrix(const matvar_t* part)
{
    return part != nullptr && part->rank == 2 && part->dims != nullptr && part->dims[0] > 0 &&
           part->dims[1] > 0 && (part->class_type == MAT_C_DOUBLE || part->class_type == MAT_C_SPARSE) &&
           part->isLogical == 0;
}

double leastBytesOf(const matvar_t& matrix)
{
    return static_cast<double>(matrix.dims[1]) *
           (matrix.class_type == MAT_C_SPARSE ? 4 : static_cast<double>(matrix.dims[0]));
}

SparsePtr matrixFrom(const matvar_t& part, const std::string& name)
{
    if (part.isComplex != 0) {
        throw InputError(name, complexMatrixRefusal);
    }
    const auto rows = static_cast<Index>(part.dims[0]);
    const auto columns = static_cast<Index>(part.dims[1]);
    const auto* sparse =
        part.class_type == MAT_C_SPARSE ? static_cast<const mat_sparse_t*>(part.data) : nullptr;
    if (part.data == nullptr || part.data_type != MAT_T_DOUBLE ||
        (sparse != nullptr && sparse->njc <= columns)) {
        throw InputError(name, "its values cannot be read as doubles");
    }
    if (sparse == nullptr) {
        const Eigen::Map<const Vector> values(static_cast<const double*>(part.data), rows * columns);
        Entries entries(rows, columns, values.size(), name);
        for (Index k = 0; k < values.size(); ++k) {
            if (values[k] != 0) {
                entries.add(k % rows, k / rows, values[k]);
            }
        }
        return entries.take();
    }
    Entries entries(rows, columns, std::min(sparse->nir, sparse->ndata), name);
    entries.addCompressed(
        columns, [&](Index j) { return Index{sparse->jc[j]}; },
        [&](Index j, Index k) {
            entries.add(sparse->ir[k], j, static_cast<const double*>(sparse->data)[k]);
        });
    return entries.take();
}

/// The variables that are or hold a matrix, found without reading any values.
std::vector<std::string> namesWorthReading(mat_t* file, double limit, const std::string& name)
{
    std::vector<std::string> names;
    while (const MatlabVariablePtr info{Mat_VarReadNextInfo(file), Mat_VarFree}) {
        matvar_t* const variable = info.get();
        for (const matvar_t* part : partsOf(variable)) {
            if (isMatrix(part) && leastBytesOf(*part) > limit) {
                throw InputError(name, "a variable declares more values than a file of this size can hold");
            }
        }
        if (variable->name != nullptr && std::ranges::any_of(partsOf(variable), isMatrix)) {
            names.emplace_back(variable->name);
        }
    }
    return names;
}

} // namespace

bool isMatlabFile(std::string_view bytes)
{
    return bytes.size() >= matlabHeaderSize && bytes.starts_with("MATLAB ") &&
           (bytes.substr(matlabHeaderSize - 2, 2) == "IM" || bytes.substr(matlabHeaderSize - 2, 2) == "MI");
}

Variables parseMatlab(std::string_view bytes, const std::string& name)
{
    static std::mutex library; // Neither matio's logging nor HDF5 is thread-safe.
    const std::scoped_lock lock(library);
    Mat_LogInitFunc("", [](int, char*) {});
    if (!bytes.starts_with("MATLAB 7.3")) {
        requireWholeElements(bytes, name);
    }
    const TemporaryCopy copy(bytes);
    const std::unique_ptr<mat_t, decltype(&Mat_Close)> file(Mat_Open(copy.path(), MAT_ACC_RDONLY), Mat_Close);
    if (!file) {
        throw InputError(name, "the MATLAB file is damaged or truncated");
    }
    Variables variables;
    for (const std::string& own : namesWorthReading(file.get(), 5 * mostUnpackedBytes(bytes.size()), name)) {
        const MatlabVariablePtr read(Mat_VarRead(file.get(), own.c_str()), Mat_VarFree);
        matvar_t* const variable = read.get();
        if (variable == nullptr) {
            throw InputError(name, "the variable " + own + " is damaged");
        }
        for (const matvar_t* part : partsOf(variable)) {
            if (isMatrix(part) && part->name != nullptr) {
                const std::string full = part == variable ? own : fmt::format("{}.{}", own, part->name);
                variables.push_back({full, matrixFrom(*part, fmt::format("{}, variable {}", name, full))});
            }
        }
    }
    return variables;
}

} // namespace solverscope
