#include "widgets/figures/level_fields.h"
#include "widgets/figures/links.h"
#include "widgets/figures/quantity.h"
#include "widgets/figures/system_figure.h"
#include "widgets/figures/volume_figure.h"
#include "widgets/figures/wording.h"
#include "widgets/views/view_catalogue.h"

#include <algorithm>

namespace solverscope {
namespace {

/// The ways in which a domain can be drawn, with the usual one first.
std::vector<Option::Choice> stylesOf(const Domain& domain)
{
    if (domain.isGraph()) {
        return {{"map", "Graph"}, {"surface", "Graph in 3D"}, {"rows", "Rows"}};
    }
    if (const Volume* volume = domain.volume()) {
        if (volume->tetrahedra.empty() && volume->reach.empty()) {
            return {{"surface", "Surface"}, {"map", "From above"}};
        }
        return {{"cut", "Cut open"},
                {"surface", "Surface"},
                {"map", "Slice"},
                {"isosurfaces", "Isosurfaces"},
                {"rows", "Rows"}};
    }
    if (domain.dim() == 3) {
        return {{"map", "Slice"}, {"surface", "Three slices"}, {"isosurfaces", "Isosurfaces"}};
    }
    if (domain.dim() == 2) {
        return {{"map", "Map"}, {"surface", "Surface"}};
    }
    return {{"map", "Curve"}};
}

/// The nearest style that the domain has.
std::string availableStyle(const Domain& domain, const Settings& settings)
{
    const std::vector<Option::Choice> styles = stylesOf(domain);
    const std::string asked = settings.text("style");
    // A run must not depend on a layout, so a graph is painted along its rows.
    if (domain.isGraph() && settings.text("mouse") == "paint") {
        return "rows";
    }
    for (const std::string& style :
         {asked, std::string(asked == "isosurfaces" || asked == "cut" ? "surface" : "")}) {
        if (std::ranges::count(styles, style, &Option::Choice::value) > 0) {
            return style;
        }
    }
    return styles.front().value;
}

Figure solidFigure(const DomainField& field, const std::string& style, double slice)
{
    const double level = largestFinite(field.values) / 2;
    return {.caption = dotted({style == "isosurfaces" ? "surfaces at ±" + numberText(level, 2) : "",
                               isThinnedAsSolid(field) ? "sampled" : ""}),
            .solid = std::make_shared<Solid>(style == "isosurfaces" ? isosurfacesOf(field, level)
                                             : style == "cut"       ? volumeSurface(field, slice)
                                                                    : surfaceOf(field, slice)),
            .colours = field.domain->dim() == 2 ? std::nullopt : std::optional(field.colours)};
}

Figure linkedFigure(const Scene& scene, const Settings& settings, const DomainFieldPtr& field, bool byRows)
{
    const int component = std::max(partOf(*scene.setup, settings), 0);
    Figure figure = byRows ? rowFigure(field) : flatFigure(field, settings.number("slice"));
    if (field->domain->isGraph() && !byRows) {
        linkToGraph(figure.charts[0], scene.setup, component);
    } else if (field->domain->isGraph() || !byRows) {
        linkToUnknowns(figure.charts[0], scene.setup, component, settings.number("slice"));
        if (settings.text("mouse") == "paint") {
            offerPainting(figure.charts[0], *scene.setup);
            figure.caption = dotted({figure.caption, "drag to paint"});
        }
    }
    return figure;
}

void addStartCurve(const DomainField& start, Figure& figure)
{
    constexpr Stroke stroke{Ink::Muted, 1, Qt::DashLine};
    Curve curve{{}, stroke};
    for (Index i = 0; i < start.values.size(); ++i) {
        curve.points << QPointF(start.domain->position(i)[0], start.values[i]);
    }
    figure.charts[0].layers.insert(figure.charts[0].layers.begin(), curve);
    figure.legend = {{"now", Stroke{Ink::Blue}}, {"start", stroke}};
}

Figure errorFigure(const Scene& scene, const Settings& settings)
{
    const Setup& setup = *scene.setup;
    const std::string quantity = availableQuantity(setup, settings.text("show"));
    const int component = partOf(setup, settings);
    if (const std::optional<LevelFields> focus = focusOf(scene)) {
        return fieldsSideBySide(*focus, component, settings.number("slice"));
    }
    const auto field =
        std::make_shared<DomainField>(quantityOf(setup, quantity, *scene.snapshot->x, component));
    if (quantity == "coefficient") {
        field->colours = magnitudeScale(field->name, field->values);
        Figure figure = flatFigure(field, settings.number("slice"));
        figure.caption =
            "from " + numberText(field->values.minCoeff()) + " to " + numberText(field->values.maxCoeff());
        return figure;
    }
    const double largest = largestFinite(field->values);
    const double held = settings.text("scale") == "fixed"
                            ? largestFinite(quantityOf(setup, quantity, *scene.start, component).values)
                            : 0;
    field->colours = scaleOfPart(component, field->name, std::max(largest, held));

    Figure figure;
    const std::string style = availableStyle(*field->domain, settings);
    if (component == allFields && hasShape(setup.matrix())) {
        figure = shapeFigure({{}, &setup.matrix(), valuesOf(setup, quantity, *scene.snapshot->x)},
                             qt(quantity), held);
    } else if (style == "map" || style == "rows") {
        figure = linkedFigure(scene, settings, field, style == "rows");
        if (held > 0 && field->domain->grid() != nullptr && field->domain->dim() == 1 &&
            scene.snapshot->iteration > 0) {
            addStartCurve(quantityOf(setup, quantity, *scene.start, component), figure);
        }
    } else {
        figure = solidFigure(*field, style, settings.number("slice"));
    }
    figure.caption =
        dotted({quantity != "residual" || settings.text("show") == "residual"
                    ? ""
                    : "The residual, as the solution is unknown",
                stepText(scene.snapshot->iteration),
                field->values.allFinite() ? "largest " + numberText(largest, 2) : "not finite everywhere",
                figure.caption});
    return figure;
}

class ErrorView : public View {
public:
    ErrorView()
        : View({"error",
                "Error",
                "The iterate minus the discrete solution.",
                {Parameter::choice("show", "Show", {"error", "residual", "solution", "coefficient"},
                                   "The quantity to draw."),
                 Parameter::choice("style", "Style", {"auto", "map", "surface", "isosurfaces", "cut", "rows"},
                                   "A heat map, slice or graph; a surface, three slices or the graph in 3D; "
                                   "isosurfaces; a mesh cut open; or the plot against the rows."),
                 Parameter::choice("scale", "Scale", {"auto", "fixed"},
                                   "Follows each step, or stays that of the start."),
                 Parameter::number("slice", "Slice", 0.5, {0, 1},
                                   "In 3D, where the slice lies along the third axis."),
                 Parameter::choice(
                     "mouse", "Mouse", {"pan", "paint"},
                     "Dragging pans the map, or paints a starting error; with Shift a negative one."),
                 componentParameter()}})
    {
    }

    [[nodiscard]] Figure figure(const Scene& scene, const Settings& settings) override
    {
        const auto figure =
            m_figure.get(requestFor(scene, settings), [=] { return errorFigure(scene, settings); });
        return figure ? *figure : workingFigure();
    }

    [[nodiscard]] Table table(const Scene& scene, const Settings& settings) const override
    {
        if (const std::optional<LevelFields> focus = focusOf(scene)) {
            return fieldTable(*focus, partOf(*scene.setup, settings));
        }
        const std::string quantity = availableQuantity(*scene.setup, settings.text("show"));
        const auto tableOfPart = [&](int part) {
            return tableOf(quantityOf(*scene.setup, quantity, *scene.snapshot->x, part));
        };
        Table table = tableOfPart(partOf(*scene.setup, settings));
        for (int field = 0;
             partOf(*scene.setup, settings) == allFields && quantity != "coefficient" &&
             field < scene.setup->matrix().unknownsPerNode() && !scene.setup->matrix().hasSeparateFields();
             ++field) {
            table.push_back(tableOfPart(field).back());
        }
        return table;
    }

    [[nodiscard]] std::vector<Option> options(const Scene& scene, const Settings& settings) const override
    {
        // A body or a flow has one style only.
        const bool showsShape =
            partOf(*scene.setup, settings) == allFields && hasShape(scene.setup->matrix());
        const Domain& domain = *scene.setup->matrix().domainOf(0);
        std::vector<Option> options = {
            {"show",
             {{"error", "Error"}, {"residual", "Residual"}, {"solution", "Solution"}},
             true,
             availableQuantity(*scene.setup, settings.text("show"))},
            {"scale", {{"auto", "Follows each step"}, {"fixed", "Held from the start"}}}};
        if (!scene.setup->problem->solution) {
            options[0].choices.erase(options[0].choices.begin());
        }
        if (scene.setup->problem->coefficient) {
            options[0].choices.push_back({"coefficient", "Coefficient"});
        }
        if (!showsShape && stylesOf(domain).size() > 1) {
            options.push_back({"style", stylesOf(domain), true, availableStyle(domain, settings)});
        }
        if (!showsShape && domain.dim() == 3) {
            options.push_back({"slice", eighths()});
        }
        options.push_back({"mouse", {{"pan", "Pans"}, {"paint", "Paints an error"}}});
        offerComponents(*scene.setup, settings, true, options);
        return options;
    }

    [[nodiscard]] std::string titleFor(const Scene& scene, const Settings& settings) const override
    {
        // The residual that stands in for an unknown error says so in its caption.
        std::string title = availableQuantity(*scene.setup, settings.text("show"));
        if (scene.mode || scene.inspection || title != settings.text("show")) {
            return about().title;
        }
        title[0] = static_cast<char>(std::toupper(title[0]));
        return title;
    }

    [[nodiscard]] std::optional<Suggestion> suggestion(const Scene& scene) const override
    {
        if (!scene.mode) {
            return std::nullopt;
        }
        return Suggestion{
            "Start from this mode",
            scene.setup->experiment.with({{"start", "eigenvector"},
                                          {"start.real", formatExact(scene.mode->eigenvalue.real())},
                                          {"start.imag", formatExact(scene.mode->eigenvalue.imag())}})};
    }

private:
    Deferred<Figure> m_figure{onReady()};
};

} // namespace

ViewPtr makeErrorView()
{
    return std::make_unique<ErrorView>();
}

} // namespace solverscope
