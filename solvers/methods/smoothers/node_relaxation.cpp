#include "solvers/methods/smoothers/node_relaxation.h"

#include "solvers/linalg/node_blocks.h"
#include "solvers/linalg/ordering.h"
#include "solvers/methods/smoothers/damping.h"

#include <fmt/format.h>
#include <numeric>

namespace solverscope {
namespace {

class BlockJacobi : public Method {
public:
    BlockJacobi(const OperatorPtr& a, double omega)
        : Method(a), m_omega(omega), m_inverse(share(omega * *inverseNodeBlocks(*a)))
    {
    }

    void apply(const Vector& r, Vector& z) const override { multiply(*m_inverse, r, z); }
    [[nodiscard]] bool isSymmetric() const override { return true; }
    [[nodiscard]] std::string title() const override { return dampedTitle("block Jacobi", m_omega); }

    [[nodiscard]] Anatomy anatomy() const override
    {
        return {.matrices = {{"B", "ω D⁻¹", [inverse = m_inverse] { return inverse; }}},
                .facts = {{"Step", "x += ω D⁻¹ (b − Ax), with a block of D for each node"}},
                .storedEntries = m_inverse->nonZeros(),
                .worksByNodes = true};
    }

private:
    double m_omega;
    SparsePtr m_inverse;
};

class BlockGaussSeidel : public SweepingMethod {
public:
    BlockGaussSeidel(const OperatorPtr& a, SweepOrder sweep, double omega)
        : SweepingMethod(a, sweep, a->unknownsPerNode()), m_omega(omega), m_inverse(inverseNodeBlocks(*a))
    {
        if (omega == 1 && !a->structure().isByField) {
            useKernels(SweepKernels::of(a->sparse(), a->unknownsPerNode(),
                                        std::span(m_inverse->valuePtr(), m_inverse->nonZeros())));
        }
    }

    [[nodiscard]] std::string title() const override
    {
        const std::string direction = sweepOrder() == SweepOrder::Forward    ? ""
                                      : sweepOrder() == SweepOrder::Backward ? "backward "
                                                                             : "symmetric ";
        return dampedTitle(direction + (m_omega == 1 ? "block Gauss-Seidel" : "block SOR"), m_omega);
    }

    [[nodiscard]] Anatomy anatomy() const override
    {
        return {.facts = {{"Step", "xᵢ += ω Aᵢᵢ⁻¹ (b − Ax)ᵢ, node by node"}},
                .storedEntries = m_inverse->nonZeros(),
                .worksByNodes = true};
    }

private:
    void pass(const Vector& b, Vector& x, bool backward) const override
    {
        const SparseMatrix& a = matrix().sparse();
        const int size = matrix().unknownsPerNode();
        const Index nodes = x.size() / size;
        const Index stride = matrix().structure().isByField ? nodes : 1;
        Vector residual(size);
        for (Index k = 0; k < nodes; ++k) {
            const Index first = (backward ? nodes - 1 - k : k) * (stride == 1 ? size : 1);
            for (Index c = 0, i = first; c < size; ++c, i += stride) {
                residual[c] = m_omega * (b[i] - rowOf(a, i).dot(x));
            }
            for (Index c = 0, i = first; c < size; ++c, i += stride) {
                x[i] += std::inner_product(residual.begin(), residual.end(),
                                           rowOf(*m_inverse, i).values.begin(), 0.0);
            }
        }
    }

    double m_omega;
    SparsePtr m_inverse;
};

} // namespace

Parameter blocksParameter()
{
    return Parameter::choice("blocks", "Node blocks", {"auto", "on", "off"},
                             "The block method, which treats the unknowns of a node together; auto does so "
                             "for a complex system, and under aggregation by nodes.")
        .shownWhen("problem", {"elasticity", "coupled", "helmholtz", "mesh", "file"})
        .carried();
}

bool worksByNodes(const Settings& settings, const MethodContext& context)
{
    const std::string asked = settings.text("blocks");
    const std::vector<std::string>& fields = context.matrix->fields();
    const bool isRealForm = context.matrix->isComplex() || fields == std::vector<std::string>{"Re", "Im"};
    const bool isNatural = context.coarsensByNodes || (isRealForm && usesStructure(settings));
    return context.matrix->unknownsPerNode() > 1 && (asked == "on" || (asked == "auto" && isNatural));
}

Breakdown singularNodeBlock(const Operator& a, Index node)
{
    const Index row = a.unknownAt(node, 0);
    return Breakdown(
        {"zero-pivot",
         fmt::format(
             "The block of the node that begins in {} is singular, so this method meets a zero pivot. "
             "Check the unknowns a node, or use the direct solver.",
             a.describeRow(row)),
         row + 1});
}

SparsePtr inverseNodeBlocks(const Operator& a)
{
    const Ordering order = a.nodeOrder();
    const int size = a.unknownsPerNode();
    InverseBlocks inverse = order.empty() ? inverseDiagonalBlocks(a.sparse(), size)
                                          : inverseDiagonalBlocks(submatrix(a.sparse(), order, order), size);
    if (inverse.singularNode) {
        throw singularNodeBlock(a, *inverse.singularNode);
    }
    const Ordering back = inverseOrder(order);
    return order.empty() ? share(std::move(inverse.matrix)) : share(submatrix(inverse.matrix, back, back));
}

MethodPtr blockJacobi(const OperatorPtr& a, double omega)
{
    return std::make_shared<BlockJacobi>(a, omega);
}

MethodPtr blockGaussSeidel(const OperatorPtr& a, SweepOrder sweep, double omega)
{
    return std::make_shared<BlockGaussSeidel>(a, sweep, omega);
}

} // namespace solverscope
