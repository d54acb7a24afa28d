// Tests of whether any simple network has given degrees.
#pragma once

#include "core/types.hpp"

namespace ccm {

// How many nodes have each positive degree, from the largest degree down.
struct Tier {
  Count degree, nodes;
};
using Tiers = std::vector<Tier>;

// Puts tiers in that order, joins those of one degree, and drops empty ones and isolates.
void tidy(Tiers& tiers);

// The most edge ends that these nodes can give to `partners` others.
double most_ends(std::span<const Tier> tiers, Count partners);

// The sum of the `top` largest degrees.
Count ends_of_top(const Tiers& tiers, Count top);

// By how much the worst inequality of Erdős and Gallai (1960) fails. The degrees' sum is even.
double erdos_gallai_excess(const Tiers& tiers);

// The same for two modes with equal sums (Gale 1957, Ryser 1957).
double gale_ryser_excess(const Tiers& first, const Tiers& second);

}  // namespace ccm
