#include "solvers/io/foreign_formats.h"

#include "solvers/io/bytes.h"
#include "solvers/platform/text.h"

#include <array>

namespace solverscope {
namespace {

using namespace std::string_view_literals;

struct ForeignFormat {
    std::string_view mark;
    const char* refusal;
    /// Whether the mark may stand anywhere in the first lines.
    bool floats = false;
};

constexpr const char* unpackFirst = "this is a 7z, RAR, LZ4, LZMA or compress archive; unpack it, or pack it "
                                    "with zip, gzip, bzip2, xz or zstd";
constexpr const char* webPage =
    "this is a web page, which a download may have left in the place of the file; download the file itself";
constexpr const char* meshFile =
    "this is a mesh, and holds no matrix; give one of Gmsh or VTK to problem=mesh or as problem.coordinates, "
    "or write the matrix from your solver";
constexpr const char* rData = "this is R's own format; write the matrix with Matrix::writeMM";
constexpr const char* pickle =
    "this is a Python pickle, which could run code; write the matrix with scipy.sparse.save_npz";
constexpr const char* picture = "this is a picture or a document, not a matrix";

constexpr std::array foreignFormats = std::to_array<ForeignFormat>({
    {"Octave-1-", "this is Octave's binary format; save with -v7 or -text"},
    {"\x89HDF", "this is an HDF5 file without MATLAB's header; in Octave save with -v7, and elsewhere write "
                "Matrix Market"},
    {"CDF\x01", "this is a NetCDF or Exodus file; write the matrix as Matrix Market"},
    {"CDF\x02", "this is a NetCDF or Exodus file; write the matrix as Matrix Market"},
    {"7z\xbc\xaf", unpackFirst},
    {"Rar!\x1a", unpackFirst},
    {"\x04\x22\x4d\x18", unpackFirst},
    {"\x1f\x9d", unpackFirst},
    {"]\0\0"sv, unpackFirst},
    {"\xd0\xcf\x11\xe0", "this is a spreadsheet or an office document; save the table as CSV"},
    {"PAR1", "this is a Parquet table; save it as CSV"},
    {"SQLite format", "this is an SQLite database; save the table as CSV"},
    {"RDX", rData},
    {"X\n\0\0\0"sv, rData},
    {"\x80\x02", pickle},
    {"\x80\x03", pickle},
    {"\x80\x04\x95", pickle},
    {"\x80\x05\x95", pickle},
    {"\x7f"
     "ELF",
     "this is a program, not a matrix"},
    {"\x89PNG", picture},
    {"\xff\xd8\xff", picture},
    {"GIF8", picture},
    {"%PDF", picture},
    {"version https://git-lfs",
     "this is only Git LFS's pointer to the file; fetch the file with 'git lfs pull'"},
    {"-matload_block_size", "this is the .info file beside a PETSc binary file; open that file"},
    {"-vecload_block_size", "this is the .info file beside a PETSc binary file; open that file"},
    {"<!DOCTYPE html", webPage, true},
    {"<!doctype html", webPage, true},
    {"<html", webPage, true},
    {"$MeshFormat", meshFile},
    {"# vtk DataFile", meshFile},
    {"MFEM mesh", meshFile},
    {"<VTKFile", meshFile, true},
    {"FoamFile",
     "this is an OpenFOAM dictionary or field, and holds no matrix; write the matrix as Matrix Market", true},
    {"Epetra::", "this is what Epetra prints; write the matrix with EpetraExt::RowMatrixToMatrixMarketFile",
     true},
    {"Tpetra::", "this is what Tpetra prints; write the matrix with Tpetra::MatrixMarket::Writer", true},
});

} // namespace

std::optional<std::string> refusalOfForeign(std::string_view bytes)
{
    // A comment may speak of anything.
    const std::string_view start =
        bytes.substr(0, bytes.starts_with('%') || bytes.starts_with('#') ? 0 : 1024);
    for (const auto& [mark, refusal, floats] : foreignFormats) {
        if (floats ? holds(start, mark) : bytes.starts_with(mark)) {
            return refusal;
        }
    }
    // Each record of an unformatted Fortran file has its length before and after it.
    if (const std::size_t length =
            bytes.size() < 8 ? 0 : numberAt<std::uint32_t>(bytes, 0, std::endian::little);
        length > 0 && length + 8 <= bytes.size() && holds(bytes.substr(0, 4), "\0"sv) &&
        bytes.substr(0, 4) == bytes.substr(length + 4, 4)) {
        return "this seems to be an unformatted Fortran file, whose layout only its writer knows; write row, "
               "column and value as text";
    }
    return std::nullopt;
}

} // namespace solverscope
