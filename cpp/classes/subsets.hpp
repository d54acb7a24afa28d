// Uniform subsets of a range of integers, in time and memory proportional to the subset.
#pragma once

#include "core/index_set.hpp"
#include "core/job.hpp"
#include "core/rng.hpp"

namespace ccm {

class Subsets {
 public:
  // Visits `size` of the integers below `range`.
  template <class Visit>
  void draw(Count range, Count size, Rng& rng, Job& job, Visit visit) {
    const bool complement = size > range / 2;
    const Count picks = complement ? range - size : size;
    chosen_.reset(range, picks);
    // Floyd's method (Bentley and Floyd 1987) never has to draw again.
    for (Count top = range - picks; top < range; ++top) {
      job.tick();
      const Count drawn = rng.below(top + 1);
      const Count index = chosen_.contains(drawn) ? top : drawn;
      chosen_.insert(index);
      if (!complement) visit(index);
    }
    for (Count index = 0; complement && index < range; ++index) {
      job.tick();
      if (!chosen_.contains(index)) visit(index);
    }
  }

 private:
  IndexSet chosen_;
};

}  // namespace ccm
