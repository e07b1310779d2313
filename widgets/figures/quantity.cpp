#include "widgets/figures/quantity.h"

#include "widgets/figures/wording.h"

namespace solverscope {

std::string availableQuantity(const Setup& setup, const std::string& wanted)
{
    if (wanted == "error" || (wanted == "coefficient" && !setup.problem->coefficient)) {
        return setup.problem->solution ? "error" : "residual";
    }
    return wanted;
}

DomainField fieldOf(const Operator& a, const QString& name, const Vector& values, int component)
{
    return {a.fields().empty() ? name : name + " in " + qt(a.fields().at(component)),
            a.domain().atPoints(a.valuesOfField(values, component)), a.sharedDomain()};
}

DomainField categoriesOf(const Setup& setup, const QString& name, const std::vector<int>& categories)
{
    const Operator& a = setup.matrix();
    DomainField field = fieldOf(a, name, Vector::Zero(a.size()));
    for (Index point = 0; point < field.values.size(); ++point) {
        const Index node = a.domain().nodeAtPoint(point);
        field.values[point] = node < 0 ? 0 : categories[node * a.unknownsPerNode()];
    }
    field.colours = ColourScale::categories(name);
    return field;
}

DomainField quantityOf(const Setup& setup, const std::string& quantity, const Vector& x, int component)
{
    if (quantity == "coefficient") {
        const Coefficient& coefficient = setup.problem->coefficient.value();
        return {qt(coefficient.name), setup.matrix().domain().sampleAtPoints(coefficient.at),
                setup.matrix().sharedDomain()};
    }
    if (quantity == "error") {
        return fieldOf(setup.matrix(), "error", setup.errorOf(x).value(), component);
    }
    DomainField field =
        fieldOf(setup.matrix(), qt(quantity), quantity == "residual" ? setup.residualOf(x) : x, component);
    if (quantity == "solution") {
        field.domain->addBoundaryValues(field.values);
    }
    return field;
}

Index unknownNear(const Setup& setup, const Point& shares)
{
    return setup.matrix().unknownsPerNode() * setup.matrix().domain().nodeNear(shares);
}

} // namespace solverscope
