// Edge ends at the nodes of each level (Morris, Handcock and Hunter 2008). `entry` has, for each
// node, the count that its ends add to, or -1.
#include "statistics/dyad_sum.hpp"

namespace ccm {
namespace {

class NodeFactor final : public DyadSum<NodeFactor> {
 public:
  NodeFactor(const Spec& spec, const Space&) : DyadSum(spec), entry_(spec.array("entry")) {}

  void weigh(Node u, Node v, auto add) const {
    for (const Node end : {u, v}) {
      if (entry_[end] >= 0) add(entry_[end], 1);
    }
  }

 private:
  Values entry_;
};

const bool nodefactor_statistic = Registry<Statistic>::add<NodeFactor>("nodefactor");

}  // namespace
}  // namespace ccm
