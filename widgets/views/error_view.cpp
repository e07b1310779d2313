#include "widgets/figures/level_fields.h"
#include "widgets/figures/links.h"
#include "widgets/figures/quantity.h"
#include "widgets/figures/system_figure.h"
#include "widgets/figures/wording.h"
#include "widgets/views/view_catalogue.h"

namespace solverscope {
namespace {

int dimensionsOf(const Scene& scene)
{
    return scene.setup->matrix().domainOf(0)->dim();
}

/// The nearest style that exists in so many dimensions.
std::string availableStyle(const Settings& settings, int dim)
{
    const std::string style = settings.text("style");
    if (dim == 1) {
        return "map";
    }
    return dim == 2 && style == "isosurfaces" ? "surface" : style;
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
    const std::string style = availableStyle(settings, dimensionsOf(scene));
    if (component == allFields && hasShape(setup.matrix())) {
        figure = shapeFigure({{}, &setup.matrix(), valuesOf(setup, quantity, *scene.snapshot->x)},
                             qt(quantity), held);
    } else if (style == "map") {
        figure = flatFigure(field, settings.number("slice"));
        linkToUnknowns(figure.charts[0], scene.setup, std::max(component, 0), settings.number("slice"));
        if (settings.text("mouse") == "paint") {
            offerPainting(figure.charts[0], setup);
            figure.caption = dotted({figure.caption, "drag to paint"});
        }
    } else {
        const bool isosurfaces = style == "isosurfaces";
        figure.solid = std::make_shared<Solid>(isosurfaces ? isosurfacesOf(*field, largest / 2)
                                                           : surfaceOf(*field, settings.number("slice")));
        figure.caption = dotted({isosurfaces ? "surfaces at ±" + numberText(largest / 2, 2) : "",
                                 isThinnedAsSolid(*field) ? "sampled" : ""});
        if (dimensionsOf(scene) == 3) {
            figure.colours = field->colours;
        }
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
                 Parameter::choice("style", "Style", {"map", "surface", "isosurfaces"},
                                   "A heat map, a surface (in 3D: three slices), or in 3D isosurfaces."),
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
        const int dim = showsShape ? 0 : dimensionsOf(scene);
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
        if (dim == 2) {
            options.push_back(
                {"style", {{"map", "Map"}, {"surface", "Surface"}}, true, availableStyle(settings, dim)});
        } else if (dim == 3) {
            options.push_back(
                {"style",
                 {{"map", "Slice"}, {"surface", "Three slices"}, {"isosurfaces", "Isosurfaces"}},
                 true});
            options.push_back({"slice", eighths()});
        }
        options.push_back({"mouse", {{"pan", "Pans"}, {"paint", "Paints an error"}}});
        offerComponents(*scene.setup, settings, true, options);
        return options;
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
