#include "statistics/changes.hpp"

#include <unordered_map>

namespace ccm {

Changes change_statistics(const Model& model, const EdgeList& edges, const EdgeList& dyads,
                          Job& job) {
  const Statistics statistics(model.statistics, model.space);
  Graph graph;
  graph.assign(model.space.nodes, edges, true, job);
  statistics.start(graph, job);
  Counts counts;
  counts.assign(statistics.count({edges, model.space.nodes, job}));

  Changes changes;
  std::unordered_map<std::vector<Count>, Count, HashCounts> known;
  std::vector<Count> row(statistics.size());
  for (const Edge dyad : dyads) {
    job.tick();
    const Move move = graph.has(dyad) ? Move::remove(dyad, 1) : Move::add(dyad, 1);
    statistics.change(graph, move, counts, job);
    for (std::size_t k = 0; k < row.size(); ++k) {
      row[k] = move.sign() * (counts.next()[k] - counts.now()[k]);
    }
    counts.drop();
    const auto [place, is_new] = known.try_emplace(row, std::ssize(known));
    if (is_new) changes.rows.insert(changes.rows.end(), row.begin(), row.end());
    changes.index.push_back(place->second);
  }
  return changes;
}

}  // namespace ccm
