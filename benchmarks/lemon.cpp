// Times LEMON's matching solvers, for ctypes. Building the graph is not timed.
#include <chrono>

#include <lemon/matching.h>
#include <lemon/smart_graph.h>

static void build(lemon::SmartGraph& graph, int n, long m, const int* ones, const int* others) {
    graph.reserveNode(n);
    graph.reserveEdge(m);
    for (int i = 0; i < n; ++i) graph.addNode();
    for (long i = 0; i < m; ++i) graph.addEdge(graph.nodeFromId(ones[i]), graph.nodeFromId(others[i]));
}

extern "C" double time_max_matching(int n, long m, const int* ones, const int* others, int* size) {
    lemon::SmartGraph graph;
    build(graph, n, m, ones, others);
    lemon::MaxMatching<lemon::SmartGraph> matching(graph);
    auto start = std::chrono::steady_clock::now();
    matching.run();
    std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
    *size = matching.matchingSize();
    return taken.count();
}

template <typename Matching, typename Weights>
static double time_weighted(const lemon::SmartGraph& graph, const Weights& weights, long* total) {
    auto start = std::chrono::steady_clock::now();
    Matching matching(graph, weights);
    matching.run();
    std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
    *total = matching.matchingWeight();
    return taken.count();
}

// The heaviest matching, or the heaviest perfect one.
extern "C" double time_weighted_matching(int n, long m, const int* ones, const int* others,
                                         const long* values, int is_perfect, long* total) {
    using Weights = lemon::SmartGraph::EdgeMap<long>;
    lemon::SmartGraph graph;
    build(graph, n, m, ones, others);
    Weights weights(graph);
    for (long i = 0; i < m; ++i) weights[graph.edgeFromId(i)] = values[i];
    if (is_perfect)
        return time_weighted<lemon::MaxWeightedPerfectMatching<lemon::SmartGraph, Weights>>(
            graph, weights, total);
    return time_weighted<lemon::MaxWeightedMatching<lemon::SmartGraph, Weights>>(graph, weights, total);
}
