// Times LEMON's MaxMatching::run on a graph, for ctypes. Building the graph is not timed.
#include <chrono>

#include <lemon/matching.h>
#include <lemon/smart_graph.h>

extern "C" double time_max_matching(int n, long m, const int* ones, const int* others, int* size) {
    lemon::SmartGraph graph;
    graph.reserveNode(n);
    graph.reserveEdge(m);
    for (int i = 0; i < n; ++i) graph.addNode();
    for (long i = 0; i < m; ++i) graph.addEdge(graph.nodeFromId(ones[i]), graph.nodeFromId(others[i]));
    lemon::MaxMatching<lemon::SmartGraph> matching(graph);
    auto start = std::chrono::steady_clock::now();
    matching.run();
    std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
    *size = matching.matchingSize();
    return taken.count();
}
