// Each node's stubs are shared among the blocks of its type, and each block is then built by the
// rule of Havel (1955) and Hakimi (1962), or its two-mode twin. Where a type has one degree, even
// shares are the balanced construction of Goyal et al. (2013, appendix B).
#include <algorithm>

#include "classes/blueprint.hpp"

namespace ccm {
namespace {

struct Need {
  Node node, stubs;
};

// The nodes among some stubs, the neediest first.
std::vector<Need> gather(std::span<const Node> stubs, std::vector<Node>& tally) {
  std::vector<Need> needs;
  for (const Node node : stubs) {
    if (tally[node]++ == 0) needs.push_back({node, 0});
  }
  for (Need& need : needs) need.stubs = std::exchange(tally[need.node], 0);
  std::ranges::stable_sort(needs, std::greater{}, &Need::stubs);
  return needs;
}

// Joins a node to the neediest partners. Among ties it takes the last, which keeps them in order.
bool join(Need hub, std::span<Need> partners, EdgeList& edges) {
  if (hub.stubs == 0) return true;
  if (hub.stubs > std::ssize(partners) || partners[hub.stubs - 1].stubs == 0) return false;
  const auto ties = std::ranges::equal_range(partners, partners[hub.stubs - 1].stubs,
                                             std::greater{}, &Need::stubs);
  const auto above = ties.begin() - partners.begin();
  const auto link = [&](Need& partner) {
    --partner.stubs;
    edges.push_back({hub.node, partner.node});
  };
  std::for_each(partners.begin(), ties.begin(), link);
  std::for_each(ties.end() - (hub.stubs - above), ties.end(), link);
  return true;
}

// Each type's stubs in rounds, one from every node that has any left, so that any stretch of them
// is spread evenly where degrees are equal. Where they are not, a shuffle spreads it by degree.
std::vector<std::vector<Node>> spread_stubs(const Blueprint& blueprint, Rng& rng) {
  auto stubs = blueprint.stubs();
  for (auto& list : stubs) {
    if (list.empty()) continue;
    const Node degree = blueprint.degree[list.front()];
    if (std::ranges::any_of(list, [&](Node node) { return blueprint.degree[node] != degree; })) {
      rng.shuffle(list);
      continue;
    }
    std::vector<Node> members;
    for (std::size_t i = 0; i < list.size(); i += degree) members.push_back(list[i]);
    rng.shuffle(members);
    for (std::size_t i = 0; i < list.size(); ++i) list[i] = members[i % members.size()];
  }
  return stubs;
}

}  // namespace

bool construct(const Blueprint& blueprint, Rng& rng, Job& job, EdgeList& edges) {
  const auto stubs = spread_stubs(blueprint, rng);
  std::vector<Count> used(blueprint.types);
  std::vector<Node> tally(blueprint.nodes());
  const auto take = [&](Count type, Count ends) {
    job.tick();
    used[type] += ends;
    return gather(std::span(stubs[type]).subspan(used[type] - ends, ends), tally);
  };
  edges.clear();
  edges.reserve(blueprint.edges());
  for (const auto [s, t, count] : blueprint.blocks) {
    if (count == 0) continue;
    auto hubs = take(s, s == t ? 2 * count : count);
    auto others = s == t ? std::vector<Need>{} : take(t, count);
    for (std::size_t i = 0; i < hubs.size(); ++i) {
      job.tick();
      if (!join(hubs[i], s == t ? std::span(hubs).subspan(i + 1) : others, edges)) return false;
    }
  }
  return true;
}

}  // namespace ccm
