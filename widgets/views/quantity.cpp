#include "widgets/views/quantity.h"

#include "widgets/views/wording.h"

namespace solverscope {

std::string availableQuantity(const Setup& setup, const std::string& wanted)
{
    return wanted == "error" && !setup.problem->solution ? "residual" : wanted;
}

GridField quantityOf(const Setup& setup, const std::string& quantity, const Vector& x)
{
    GridField field{qt(quantity), {}};
    if (quantity == "error") {
        field.values = setup.errorOf(x).value();
    } else {
        field.values = quantity == "residual" ? setup.residualOf(x) : x;
    }
    if (const Grid* grid = setup.matrix().grid()) {
        field.grid = *grid;
    }
    return field;
}

} // namespace solverscope
