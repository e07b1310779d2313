#include "solvers/domain/detection.h"
#include "solvers/io/archives.h"
#include "solvers/io/matlab.h"
#include "solvers/io/matrix_file.h"
#include "solvers/io/numpy.h"

#include <cstdlib>

using namespace solverscope;

namespace {

/// Arrays in a row, as the members of a SciPy file. A zip's checksums would stop every mutation.
std::vector<Member> asScipyMembers(std::string_view bytes)
{
    std::vector<Member> members;
    for (const char* name :
         {"format.npy", "shape.npy", "data.npy", "indices.npy", "indptr.npy", "row.npy", "col.npy"}) {
        const std::string_view array = bytes.substr(0, bytes.find("\x93NUMPY", 1));
        members.push_back({name, std::string(array)});
        bytes.remove_prefix(array.size());
    }
    return members;
}

void requireSound(const SparseMatrix& matrix)
{
    if (!matrix.coeffs().allFinite() || matrix.rows() < 1 || matrix.cols() < 1) {
        std::abort();
    }
    std::ignore = detectGridSizes(matrix);
}

} // namespace

/// Any bytes give a sound matrix or an `InputError`. What matio and libarchive parse is left to their own
/// fuzzers.
extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size)
{
    const std::string bytes(data, size);
    try {
        if (isNumpyArray(bytes) && bytes.find("\x93NUMPY", 1) != std::string::npos) {
            requireSound(*parseScipyMatrix(asScipyMembers(bytes), "input"));
        } else if (!isMatlabFile(bytes) && !isArchive(bytes)) {
            for (const Variable& variable : parseMatrixFile(bytes, "input").variables) {
                requireSound(*variable.matrix);
            }
        }
    } catch (const InputError&) {
        return 0;
    }
    return 0;
}
