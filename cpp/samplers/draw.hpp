// One network from a sampler.
#pragma once

#include <array>

#include "classes/filler.hpp"

namespace ccm {

// Statistics with no target, by which to tell whether the watched chain has settled.
using Probe = std::array<double, 4>;

struct Draw {
  EdgeList edges;
  std::vector<Count> counts, recorded;
  Fill fill = Fill::kExact;
  Probe halfway{}, end{};
  // How many of the edges with which the watched chain came to the class were gone at its end.
  Count renewed = 0;
};

// The independent uses of one seed.
enum Stream : std::uint64_t { kFilling, kNetworkChain, kValueChain, kMechanism };

}  // namespace ccm
