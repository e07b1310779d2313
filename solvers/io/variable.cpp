#include "solvers/io/variable.h"

#include "solvers/platform/errors.h"
#include "solvers/platform/text.h"

namespace solverscope {

Eigen::VectorXcd Variable::column(Index k) const
{
    const Vector unit = Vector::Unit(columns(), k);
    Eigen::VectorXcd values = Vector(*matrix * unit).cast<Complex>();
    if (imaginary) {
        values.imag() = Vector(*imaginary * unit);
    }
    return values;
}

void Variable::setParts(const SparseMatrix& realParts, const SparseMatrix& imaginaryParts)
{
    // Adding nothing of the other part gives both one pattern.
    matrix = share(sum(realParts, imaginaryParts, 0));
    imaginary = share(sum(imaginaryParts, realParts, 0));
}

void Variable::requireSound() const
{
    if (!matrix) {
        throw InputError(fault);
    }
}

Variable attempted(const std::string& scope, const std::string& leaf, const std::function<Variable()>& read)
{
    Variable variable;
    try {
        variable = read();
    } catch (const InputError& error) {
        variable.fault = error.what();
    }
    variable.scope = harmless(scope);
    variable.leaf = harmless(leaf);
    return variable;
}

Variable overfullContainer(const std::string& name, const Source& source)
{
    return attempted({}, name, [&]() -> Variable {
        throw source.variable(name).error(
            "it holds more variables than the limit; save the system by itself");
    });
}

Variable Numbering::named(Variable variable, bool isMatrix)
{
    const int count = ++(isMatrix ? m_matrices : m_vectors);
    variable.leaf = count == 1 ? (isMatrix ? "A" : "b") : (isMatrix ? "A" : "v") + std::to_string(count);
    variable.isNumbered = true;
    return variable;
}

} // namespace solverscope
