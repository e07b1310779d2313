#pragma once

#include "solvers/analysis/graph_spectrum.h"
#include "solvers/io/table.h"
#include "widgets/figures/scene.h"
#include "widgets/plot/figure.h"

#include <map>
#include <mutex>

namespace solverscope {

/// What the spectrum view shows of one field of a matrix without a grid. It keeps the spectra of earlier
/// steps. Thread-safe.
class GraphSpectrumPart {
public:
    explicit GraphSpectrumPart(int field) : m_field(field) {}

    [[nodiscard]] Figure figure(const Scene& scene, bool showsDamping);
    [[nodiscard]] Table table(const Scene& scene, bool showsDamping) const;

private:
    [[nodiscard]] GraphSpectrum spectrumOf(const Setup& setup, const Vector& x) const;
    [[nodiscard]] Vector dampingOf(const Scene& scene, const GraphSpectrum& now) const;

    int m_field;
    std::mutex m_mutex;
    std::map<int, GraphSpectrum> m_earlier;
};

} // namespace solverscope
