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

bool hasShape(const Operator& a)
{
    return a.structure().meaning == Meaning::Flow ||
           (a.structure().meaning == Meaning::Displacement && !a.domain().isGraph());
}

int usualPartOf(const Operator& a)
{
    return hasShape(a) ? allFields : 0;
}

ColourScale scaleOfPart(int component, const QString& name, double largest)
{
    return component == allFields ? ColourScale{Palette::Sequential, {name, {0, roundedUp(largest)}}}
                                  : signedScale(name, largest);
}

DomainField fieldOf(const Operator& a, const QString& name, const Vector& values, int component)
{
    if (component == allFields && a.hasSeparateFields()) {
        component = static_cast<int>(a.fields().size()) - 1;
    }
    if (component != allFields) {
        const QString field = a.fields().empty() ? "" : qt(a.fields().at(component));
        return {field.isEmpty()                  ? name
                : field == "Re" || field == "Im" ? field + " " + name
                                                 : name + " in " + field,
                a.domainOf(component)->atPoints(a.valuesOfField(values, component)),
                a.domainOf(component),
                {},
                {},
                field.isEmpty() ? "row" : "node"};
    }
    Vector sizes = Vector::Zero(a.domain().nodeCount());
    for (int field = 0; field < a.unknownsPerNode(); ++field) {
        sizes = sizes.binaryExpr(a.valuesOfField(values, field),
                                 [](double x, double y) { return std::hypot(x, y); });
    }
    return {"|" + name + "|", a.domain().atPoints(sizes), a.sharedDomain(), {}, {}, "node"};
}

Vector valuesOf(const Setup& setup, const std::string& quantity, const Vector& x)
{
    return quantity == "error" ? setup.errorOf(x).value() : quantity == "residual" ? setup.residualOf(x) : x;
}

Vector errorOrResidual(const Setup& setup, const Vector& x)
{
    return valuesOf(setup, availableQuantity(setup, "error"), x);
}

DomainField categoriesOf(const Setup& setup, const QString& name, const std::vector<int>& categories)
{
    const Operator& a = setup.matrix();
    DomainField field = fieldOf(a, name, Vector::Zero(a.size()));
    for (Index point = 0; point < field.values.size(); ++point) {
        const Index node = field.domain->nodeAtPoint(point);
        field.values[point] = node < 0 ? 0 : categories[a.unknownAt(node, 0)];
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
    DomainField field = fieldOf(setup.matrix(), qt(quantity), valuesOf(setup, quantity, x), component);
    if (quantity == "solution") {
        field.domain->addBoundaryValues(field.values);
    }
    return field;
}

Index unknownNear(const Setup& setup, const Point& shares, int component)
{
    return setup.matrix().unknownAt(setup.matrix().domainOf(component)->nodeNear(shares), component);
}

} // namespace solverscope
