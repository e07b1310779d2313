#pragma once

#include "solvers/analysis/pseudospectra.h"
#include "widgets/views/view.h"

namespace solverscope {

/// The pseudospectra and the field of values of E = I − BA, as layers of the eigenvalue view. They come in
/// the background.
class NonnormalLayers {
public:
    explicit NonnormalLayers(const std::function<void()>& onReady)
        : m_hessenberg(onReady), m_field(onReady), m_pseudospectra(onReady)
    {
    }

    /// Its boundary in the plane of E; null until it is known.
    [[nodiscard]] std::shared_ptr<const std::vector<Complex>> field(const Scene& scene);
    /// The finest so far over a window of that plane; null before the first.
    [[nodiscard]] std::shared_ptr<const Pseudospectra> pseudospectra(const Scene& scene,
                                                                     const Window& window);

private:
    [[nodiscard]] std::shared_ptr<const Hessenberg> hessenberg(const Scene& scene);

    Deferred<Hessenberg> m_hessenberg;
    Deferred<std::vector<Complex>> m_field;
    Deferred<Pseudospectra> m_pseudospectra;
    Request m_request;
    /// What the pass under way refines.
    std::shared_ptr<const Pseudospectra> m_coarser;
};

/// These add to the figure's one chart, which shows BA or E.
void addFieldOfValues(const std::vector<Complex>& boundary, bool showsBA, Figure& figure);
/// With the circle of the factor by which the present step changed the error, and the least ε whose
/// pseudospectrum reaches it.
void addPseudospectra(const std::shared_ptr<const Pseudospectra>& pseudospectra, const Scene& scene,
                      bool showsBA, Figure& figure);

} // namespace solverscope
