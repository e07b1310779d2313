#include "solvers/domain/detection.h"
#include "solvers/guest/guest.h"
#include "solvers/io/choice.h"
#include "solvers/io/embedding.h"
#include "solvers/io/gismo_xml.h"
#include "solvers/io/gmsh.h"
#include "solvers/io/hypre.h"
#include "solvers/io/matlab.h"
#include "solvers/io/matlab_elements.h"
#include "solvers/io/numpy.h"
#include "workbench/documents/document.h"
#include "workbench/lesson/lesson.h"
#include "workbench/study/study.h"

#include <cstdlib>
#include <map>

using namespace solverscope;

namespace {

/// Arrays in a row, as the members of a SciPy file. A zip's checksums would stop every mutation.
std::vector<Member> asScipyMembers(std::string_view bytes)
{
    std::vector<Member> members;
    for (const char* name : {"format.npy", "shape.npy", "data.npy", "indices.npy", "indptr.npy", "row.npy",
                             "col.npy", "offsets.npy"}) {
        const std::string_view array = bytes.substr(0, bytes.find("\x93NUMPY", 1));
        members.push_back({name, std::string(array)});
        bytes.remove_prefix(array.size());
    }
    return members;
}

void requireSoundValues(const Variable& variable)
{
    if (!variable.matrix) {
        return;
    }
    if (!variable.matrix->coeffs().allFinite() || variable.rows() < 1 || variable.columns() < 1 ||
        (variable.imaginary && variable.imaginary->nonZeros() != variable.matrix->nonZeros())) {
        std::abort();
    }
    std::ignore = detectGridSizes(*variable.matrix);
}

/// What matio and libarchive parse is left to their own fuzzers.
void fuzzMatrix(const std::string& bytes)
{
    const Source source("input");
    if (isNumpyArray(bytes) && bytes.find("\x93NUMPY", 1) != std::string::npos) {
        requireSoundValues(parseScipyMatrix(asScipyMembers(bytes), source));
    } else if (isMatlabFile(bytes)) {
        for (const std::string_view element : matlabElementsOf(bytes, source)) {
            admitMatlabElement(bytes, element, source);
        }
    } else if (const std::size_t split = bytes.find('|');
               split != std::string::npos && isHypre(bytes.substr(0, split))) {
        requireSoundValues(
            parseHypre({{"A.00000", bytes.substr(0, split)}, {"A.00001", bytes.substr(split + 1)}}, source));
    } else if (!isArchive(bytes)) {
        const MatrixFile file = parseMatrixFile(bytes, "input");
        for (const Variable& variable : file.variables) {
            requireSoundValues(variable);
            requireSoundValues(withRows(variable, 4, Role::RightHandSide).value_or(Variable()));
        }
        const Variable& matrix = matrixOf(file);
        std::ignore =
            notesOnUnused(file, {companionOf(matrix, Role::RightHandSide, file).variable}, matrix.rows());
    }
}

/// The reader that a live guest feeds too, and with a budget that makes it forget.
void fuzzTrace(const std::string& bytes)
{
    const auto guest = std::make_shared<Guest>(bytes, "input");
    for (int solve = 1; solve <= guest->solveCount(); ++solve) {
        std::ignore = guest->solve(solve).solverTitle() + guest->summaryOf(solve).words;
        for (std::size_t step = 0, count = 1; count > 0; step += count) {
            count = guest->stretchOf(solve, step).steps.size();
        }
    }
    GuestRecord forgetful(600);
    std::string_view rest = bytes;
    std::ignore = takeGreeting(rest);
    while (const std::optional<Message> message = takeMessage(rest)) {
        forgetful.accept(*message);
    }
}

void fuzzLesson(const std::string& text)
{
    for (const LessonStep& step : parseLesson(text, "input").steps) {
        std::ignore = lessonHtml(step.text + step.question + step.answer);
    }
}

} // namespace

/// Any bytes give a sound result or an `InputError`. The variable FUZZ_TARGET names the parser.
extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size)
{
    static const std::map<std::string, void (*)(const std::string&)> targets = {
        {"matrix", fuzzMatrix},
        {"geometry", [](const std::string& text) { std::ignore = parseGismoXml(text, "input"); }},
        {"mesh",
         [](const std::string& bytes) {
             const Source source("input");
             std::ignore = volumeOf(parseGmsh(bytes, source), source);
         }},
        {"experiment",
         [](const std::string& text) { std::ignore = commandFor(parseDocument(text, "input")); }},
        {"trace", fuzzTrace},
        {"lesson", fuzzLesson},
        {"study", [](const std::string& text) { std::ignore = parseStudy(text, "input"); }},
        {"figure", [](const std::string& bytes) {
             std::ignore = parseDocument(embeddedText(bytes, "input").value_or(""), "input");
         }}};
    static const char* const name = std::getenv("FUZZ_TARGET");
    try {
        targets.at(name == nullptr ? "matrix" : name)(std::string(data, size));
    } catch (const InputError&) {
        return 0;
    }
    return 0;
}
