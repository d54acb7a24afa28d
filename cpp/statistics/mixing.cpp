// Edges between groups (Goyal et al. 2014, section 3.2). `cell` has an entry for each two of the
// `groups`: the count that such an edge adds to, or -1.
#include "statistics/dyad_sum.hpp"

namespace ccm {
namespace {

class Mixing final : public DyadSum<Mixing> {
 public:
  Mixing(const Spec& spec, const Space&)
      : DyadSum(spec),
        group_(spec.array("group")),
        cell_(spec.array("cell")),
        groups_(spec.integer("groups")) {}

  void weigh(Node u, Node v, auto add) const {
    const Count cell = cell_[group_[u] * groups_ + group_[v]];
    if (cell >= 0) add(cell, 1);
  }

 private:
  Values group_, cell_;
  Count groups_;
};

const bool mixing_statistic = Registry<Statistic>::add<Mixing>("mixing");

}  // namespace
}  // namespace ccm
