#include "solvers/methods/factorizations/null_space.h"
#include "solvers/platform/errors.h"
#include "solvers/platform/formula.h"
#include "solvers/platform/text.h"
#include "solvers/problems/discretisation.h"
#include "solvers/problems/model_problem.h"

#include <fmt/format.h>

#include <cmath>
#include <mutex>

namespace solverscope {
namespace {

constexpr std::array<std::array<const char*, 2>, 2> sideNames = {{{"left", "right"}, {"bottom", "top"}}};

/// A formula in x, y and the mesh width h.
class PlaneFunction {
public:
    PlaneFunction(const std::string& text, const std::string& key, double h)
        : m_formula(text, key), m_key(key), m_h(h)
    {
        for (const std::string& name : m_formula.variables()) {
            if (name != "x" && name != "y" && name != "h") {
                throw InputError(key,
                                 pointedAt("unknown name " + inQuotes(name) + " (there are x, y, h and pi)",
                                           text, positionOfName(name, text)));
            }
        }
    }

    double operator()(const Point& p) const
    {
        std::array<double, 3> values = {};
        std::ranges::transform(m_formula.variables(), values.begin(), [&](const std::string& name) {
            return name == "h" ? m_h : p.at(name[0] - 'x');
        });
        const double value = m_formula(std::span(values).first(m_formula.variables().size()));
        if (!std::isfinite(value)) {
            throw InputError(m_key, fmt::format("the formula is not finite at x = {}, y = {}",
                                                formatNumber(p[0]), formatNumber(p[1])));
        }
        return value;
    }

private:
    static std::size_t positionOfName(const std::string& name, const std::string& text)
    {
        const auto isLetter = [&](std::size_t at) {
            return at < text.size() && std::isalpha(static_cast<unsigned char>(text[at])) != 0;
        };
        std::size_t at = text.find(name);
        while (at != std::string::npos && (isLetter(at - 1) || isLetter(at + name.size()))) {
            at = text.find(name, at + 1);
        }
        return at;
    }

    Formula m_formula;
    std::string m_key;
    double m_h;
};

bool isNeumann(const Settings& settings, int axis, int end)
{
    return settings.text(sideNames.at(axis).at(end)) == "neumann";
}

Grid customGrid(const Settings& settings)
{
    const int n = settings.integer("n");
    Grid grid = Grid::cube(2, GridAxis::uniform(n, Boundary::Dirichlet));
    for (int d = 0; d < 2; ++d) {
        const auto conditionAt = [&](int end) {
            return isNeumann(settings, d, end) ? Boundary::Neumann : Boundary::Dirichlet;
        };
        GridAxis& axis = grid.axes.at(d);
        axis.ends = {conditionAt(0), conditionAt(1)};
        axis.positions = GridAxis::between(n, axis.ends).positions;
    }
    return grid;
}

/// "a, b, c; d, e, f; g, h, i" as it would be printed, so with the northern row first.
std::vector<std::string> stencilEntriesIn(const std::string& text, const std::string& key)
{
    const bool hasCommas = text.find(',') != std::string::npos;
    std::vector<std::string> entries = {""};
    int depth = 0;
    for (std::size_t at = 0; at <= text.size(); ++at) {
        const char c = at < text.size() ? text[at] : ';';
        depth += static_cast<int>(c == '(') - static_cast<int>(c == ')');
        if (c != ';' && (depth > 0 || c != (hasCommas ? ',' : ' '))) {
            entries.back() += c;
        } else if (!trimmed(entries.back()).empty()) {
            entries.emplace_back();
        }
        if ((c == ';' && entries.size() % 3 != 1) || entries.size() > 10 ||
            (at == text.size() && entries.size() < 10)) {
            throw InputError(
                key, pointedAt("expected three rows of three entries, with ';' between rows,", text, at));
        }
    }
    entries.pop_back();
    return entries;
}

/// Discretises with rows scaled by the area of a cell.
class CustomEquation {
public:
    explicit CustomEquation(const Settings& settings)
        : m_settings(settings), m_grid(customGrid(settings)),
          m_h{m_grid.axes[0].spacing(), m_grid.axes[1].spacing()}, m_differences(differencesOf(settings))
    {
        for (const char* name : {"dxx", "dxy", "dyy", "vx", "vy", "reaction", "source", "left-value",
                                 "right-value", "bottom-value", "top-value"}) {
            m_functions.emplace(name, PlaneFunction(settings.text(name), settings.key(name), m_h[0]));
        }
        if (settings.text("form") == "stencil") {
            for (const std::string& entry :
                 stencilEntriesIn(settings.text("stencil"), settings.key("stencil"))) {
                m_stencil.emplace_back(entry, settings.key("stencil"), m_h[0]);
            }
        }
    }

    [[nodiscard]] Problem problem() const
    {
        Vector rhs(m_grid.nodeCount());
        const Stencil stencil(m_grid, [&](const Node& node, StencilRow& row) {
            const Point p = m_grid.position(node);
            double& b = rhs[m_grid.index(node)];
            b = m_h[0] * m_h[1] * at("source", p);
            for (const StencilEntry& entry : m_stencil.empty() ? equationRow(p) : typedRow(p)) {
                if (entry.value != 0 || entry.offset == Node{}) {
                    applyBoundaries(node, entry, row, b);
                }
            }
        });
        const auto matrix = std::make_shared<Operator>(stencil);
        return {.title = "Your equation, " + m_grid.describe(),
                .matrix = matrix,
                .rhs = m_settings.flag("consistent") ? consistentPart(*matrix, rhs) : rhs};
    }

    /// For a point of a Dirichlet side.
    [[nodiscard]] double valueOnSide(const Point& p) const
    {
        const int axis = p[0] <= 0 || p[0] >= 1 ? 0 : 1;
        return at(std::string(sideNames.at(axis).at(p.at(axis) <= 0 ? 0 : 1)) + "-value", p);
    }

private:
    [[nodiscard]] double at(const std::string& name, const Point& p) const { return m_functions.at(name)(p); }

    [[nodiscard]] Point moved(const Point& p, const Node& offset, double share = 1) const
    {
        return {p[0] + share * offset[0] * m_h[0], p[1] + share * offset[1] * m_h[1], 0};
    }

    [[nodiscard]] StencilRow typedRow(const Point& p) const
    {
        StencilRow row;
        for (int k = 0; k < 9; ++k) {
            row.push_back({{k % 3 - 1, 1 - k / 3, 0}, m_stencil[k](p)});
        }
        return row;
    }

    [[nodiscard]] StencilRow equationRow(const Point& p) const
    {
        StencilRow row;
        double centre = m_h[0] * m_h[1] * at("reaction", p);
        for (const int sign : {-1, 1}) {
            for (int d = 0; d < 2; ++d) {
                const Node e = unitOffset(d, sign);
                const double value =
                    coupling(at(d == 0 ? "dxx" : "dyy", moved(p, e, 0.5)) * m_h.at(1 - d) / m_h.at(d),
                             sign * m_h.at(1 - d) * at(d == 0 ? "vx" : "vy", p), m_differences);
                row.push_back({e, value});
                centre -= value;
            }
            // −(d u_y)_x − (d u_x)_y by central differences, with d midway to the corner.
            for (const int other : {-1, 1}) {
                const Node corner = {sign, other, 0};
                const double value = -sign * other * at("dxy", moved(p, corner, 0.5)) / 2;
                row.push_back({corner, value});
                centre -= value;
            }
        }
        row.push_back({{}, centre});
        return row;
    }

    /// Beyond a Neumann side, a neighbour is its mirror image plus h ∂u/∂n. On a Dirichlet side it is known.
    /// At a corner the mirror comes first, since the Dirichlet values end there.
    void applyBoundaries(const Node& node, StencilEntry entry, StencilRow& row, double& b) const
    {
        for (const bool mirrors : {true, false}) {
            // Taken once, so that between two Neumann sides both derivatives are those of the corner.
            const Point p = moved(m_grid.position(node), entry.offset);

            for (int d = 0; d < 2; ++d) {
                const int index = node.at(d) + entry.offset.at(d);
                const int end = index < 0 ? 0 : 1;
                if ((index >= 0 && index < m_grid.size(d)) || isNeumann(m_settings, d, end) != mirrors) {
                    continue;
                }

                const double given = at(std::string(sideNames.at(d).at(end)) + "-value",
                                        {std::clamp(p[0], 0.0, 1.0), std::clamp(p[1], 0.0, 1.0), 0});
                b -= entry.value * given * (mirrors ? m_h.at(d) : 1);
                if (!mirrors) {
                    return;
                }
                entry.offset.at(d) = 0;
            }
        }
        row.push_back(entry);
    }

    Settings m_settings;
    Grid m_grid;
    std::array<double, 2> m_h;
    Differences m_differences;
    std::map<std::string, PlaneFunction> m_functions;
    std::vector<PlaneFunction> m_stencil;
};

Problem buildCustom(const Settings& settings)
{
    const auto equation = std::make_shared<const CustomEquation>(settings);
    Problem problem = equation->problem();
    // A formula must not be evaluated by two threads at once.
    problem.boundaryValues = [equation, mutex = std::make_shared<std::mutex>()](const Point& p) {
        const std::scoped_lock lock(*mutex);
        return equation->valueOnSide(p);
    };
    return problem;
}

std::vector<Parameter> customParameters()
{
    const auto term = [](const char* name, const char* label, const char* value, const char* help) {
        return Parameter::text(name, label, value, help).shownWhen("form", {"equation"});
    };
    std::vector<Parameter> parameters = {
        gridSizeParameter(),
        Parameter::choice("form", "Given as", {"equation", "stencil"},
                          "Formulas for the terms, or a stencil."),
        term("dxx", "Diffusion Dxx", "1", "A formula in x and y, like all that follow."),
        term("dyy", "Diffusion Dyy", "1", "The diffusion along y."),
        term("dxy", "Diffusion Dxy", "0", "The off-diagonal entry of the symmetric tensor D."),
        term("vx", "Velocity vx", "0", "The velocity along x."),
        term("vy", "Velocity vy", "0", "The velocity along y."),
        differencesParameter().shownWhen("form", {"equation"}),
        term("reaction", "Reaction c", "0", "The factor on u."),
        Parameter::text(
            "stencil", "Stencil", "0,-1,0;-1,4,-1;0,-1,0",
            "Three rows from north to south, scaled by h²; an entry may be a formula in x, y and h.")
            .shownWhen("form", {"stencil"}),
        Parameter::text("source", "Source f", "1", "The right-hand side of the equation.")};
    parameters.front().range.lowest = 2;
    for (const auto& [name, label] : {std::pair("left", "Side x = 0"), std::pair("right", "Side x = 1"),
                                      std::pair("bottom", "Side y = 0"), std::pair("top", "Side y = 1")}) {
        parameters.push_back(Parameter::choice(name, label, {"dirichlet", "neumann"},
                                               "Whether u or its outward derivative is given there."));
        parameters.push_back(Parameter::text(std::string(name) + "-value", "… its value", "0",
                                             "The value of u, or of the derivative."));
    }
    parameters.push_back(consistencyParameter());
    return parameters;
}

} // namespace

ProblemKind customKind()
{
    return {.about = {"custom", "Your own equation",
                      "−∇·(D ∇u) + v·∇u + c u = f on the unit square, or a stencil of your own.",
                      customParameters()},
            .build = buildCustom,
            .size = [](const Settings& settings) { return cubeSize(settings, 2, 9); }};
}

} // namespace solverscope
