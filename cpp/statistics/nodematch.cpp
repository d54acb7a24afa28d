// Edges whose ends have the same `level` (Morris, Handcock and Hunter 2008). `entry` has, for each
// level, the count that such an edge adds to, or -1.
#include "statistics/dyad_sum.hpp"

namespace ccm {
namespace {

class NodeMatch final : public DyadSum<NodeMatch> {
 public:
  NodeMatch(const Spec& spec, const Space&)
      : DyadSum(spec), level_(spec.array("level")), entry_(spec.array("entry")) {}

  void weigh(Node u, Node v, auto add) const {
    const Count entry = entry_[level_[u]];
    // Adding zero costs less than a branch that cannot be predicted.
    if (entry >= 0) add(entry, level_[u] == level_[v]);
  }

 private:
  Values level_, entry_;
};

const bool nodematch_statistic = Registry<Statistic>::add<NodeMatch>("nodematch");

}  // namespace
}  // namespace ccm
