// The sampler of Goyal et al. (2014, section 2): a network's weight is its class's target
// probability over its class's size.
#pragma once

#include "samplers/draw.hpp"

namespace ccm {

class alignas(64) NetworkChain {
 public:
  virtual ~NetworkChain() = default;

  // Returns how many of the steps were accepted.
  virtual Count advance(Count steps, Job& job) = 0;

  virtual std::vector<Count> counts() const = 0;
  virtual EdgeList edges() const = 0;
};

// Any statistics, targets and ratio. The start has a finite density under the target.
std::unique_ptr<NetworkChain> general_chain(const Model& model, const Spec& ratio,
                                            const EdgeList& start, Rng rng, Job& job);

// The same chain, several times faster, for one degree distribution with a tabulated target.
std::unique_ptr<NetworkChain> degree_chain(const Model& model, const Spec& ratio,
                                           const EdgeList& start, Rng rng);

}  // namespace ccm
