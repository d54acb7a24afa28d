#include "classes/shapes.hpp"

#include <cmath>

#include "classes/blueprint.hpp"

namespace ccm {
namespace {

// A shape looks at no more than this many dyads for each node and edge. It is a judgement of time.
constexpr Count kLooksPerItem = 40;

// A shape is an order on the dyads among nodes in a row. Each dyad is joined in turn, if both its
// ends have room, until there are edges enough.
class ShapeBuilder {
 public:
  ShapeBuilder(const Space& space, std::vector<Node> row, std::vector<Node> room, Count edges,
               Job& job)
      : space_(space),
        row_(std::move(row)),
        room_(std::move(room)),
        wanted_(edges),
        looks_(kLooksPerItem * (space.nodes + edges)),
        job_(job) {
    graph_.assign(space.nodes, {}, true, job);
  }

  // Each node is joined to all later ones. Where room is short, that makes cliques.
  void stars(Node first, Node end) {
    for (Node i = first; i < end && is_open(); ++i) {
      for (Node j = i + 1; j < end && room_[row_[i]] > 0 && is_open(); ++j) join(i, j);
    }
  }

  void cliques(Node size, Node end) {
    for (Node j = 1; j < end && is_open(); ++j) {
      for (Node i = j / size * size; i < j; ++i) join(i, j);
    }
  }

  // Paths or cycles of `size` nodes, and then their chords, the shortest first.
  void rings(Node size, Node end, bool closed) {
    for (Node step = 1; step < size && is_open(); ++step) {
      for (Node i = 0; i < end; ++i) {
        const Node first = i / size * size, length = std::min(size, end - first);
        if (closed || i + step < first + length) join(i, first + (i + step - first) % length);
      }
    }
  }

  void two_sides(Node split, Node end) {
    for (Node j = split; j < end && is_open(); ++j) {
      for (Node i = 0; i < split; ++i) join(i, j);
    }
  }

  EdgeList edges() const { return graph_.edges(); }

 private:
  bool is_open() const { return graph_.size() < wanted_ && looks_ > 0; }

  void join(Node i, Node j) {
    job_.tick();
    const Node u = row_[i], v = row_[j];
    --looks_;
    if (!is_open() || u == v || room_[u] == 0 || room_[v] == 0 || graph_.has({u, v})) return;
    if (space_.two_mode && space_.mode(u) == space_.mode(v)) return;
    graph_.add({u, v});
    --room_[u], --room_[v];
  }

  const Space& space_;
  std::vector<Node> row_, room_;
  Count wanted_, looks_;
  Job& job_;
  Graph graph_;
};

// From 1 to `most`, with small numbers as likely as large ones.
Node any_scale(Node most, Rng& rng) {
  return std::min(static_cast<Node>(std::pow(most + 1.0, rng.uniform())), most);
}

// The nodes of each mode, in a random order.
std::vector<std::vector<Node>> shuffled_modes(const Space& space, Rng& rng) {
  std::vector<std::vector<Node>> modes(1 + space.two_mode);
  for (Node node = 0; node < space.nodes; ++node) modes[space.mode(node)].push_back(node);
  for (auto& nodes : modes) rng.shuffle(nodes);
  return modes;
}

// The modes take turns. In each, the nodes may be in rising or falling order of their room.
std::vector<Node> line_up(const Space& space, const std::vector<Node>& room, Rng& rng) {
  auto modes = shuffled_modes(space, rng);
  const int direction = rng.below(3) - 1;
  for (auto& nodes : modes) {
    std::ranges::stable_sort(nodes, {}, [&](Node node) { return direction * room[node]; });
  }
  rng.shuffle(modes);
  std::vector<Node> row;
  for (Node place = 0; std::ssize(row) < space.nodes; ++place) {
    for (const auto& nodes : modes) {
      if (place < std::ssize(nodes)) row.push_back(nodes[place]);
    }
  }
  return row;
}

}  // namespace

EdgeList even_network(const Space& space, Count edges, Rng& rng, Job& job) {
  Blueprint blueprint{std::vector<Node>(space.nodes), {}, 1 + space.two_mode, {}};
  for (Node node = 0; node < space.nodes; ++node) blueprint.type.push_back(space.mode(node));
  for (const auto& nodes : shuffled_modes(space, rng)) {
    const Count ends = space.two_mode ? edges : 2 * edges;
    for (Count k = 0; k < ends; ++k) ++blueprint.degree[nodes[k % std::ssize(nodes)]];
  }
  blueprint.blocks.push_back(blueprint.only_block(space));
  EdgeList built;
  if (edges == 0 || !construct(blueprint, rng, job, built)) return {};
  switch_edges(blueprint, 1, rng, job, built);
  space.trim(built);
  return built;
}

EdgeList random_shape(const Space& space, const EdgeList& like, Rng& rng, Job& job) {
  const Node nodes = space.nodes;
  const bool same_degrees = !space.fixed.empty() || rng.below(3) == 0;
  const auto room = same_degrees ? degrees_of(like, nodes) : space.limit;
  // The class may leave the number of edges free.
  const bool same_size = same_degrees || rng.below(8) > 0;
  const Count edges = same_size ? std::ssize(like) : 1 + rng.below(space.dyads());
  ShapeBuilder builder(space, line_up(space, room, rng), room,
                       std::min<Count>(edges, 2 * std::ssize(like) + nodes), job);
  const Node end = rng.coin() ? nodes : 1 + rng.below(nodes);
  const Node size = rng.below(3) == 0 ? end : any_scale(end, rng);
  switch (rng.below(4)) {
    case 0:
      for (Node first = 0; first < end; first += size) {
        builder.stars(first, std::min(first + size, end));
      }
      break;
    case 1:
      builder.cliques(size, end);
      break;
    case 2:
      builder.rings(size, end, rng.coin());
      break;
    default:
      builder.two_sides(1 + rng.below(end), end);
  }
  // Any edges that are still wanted.
  if (rng.coin()) builder.stars(0, nodes);
  return builder.edges();
}

}  // namespace ccm
