# The R side of the bridge. Data arrives as values, and is never pasted into code.

guarded <- function(work, arguments) {
  warnings <- character()
  error <- NULL
  value <- tryCatch(
    withCallingHandlers(
      do.call(work, arguments, quote = TRUE),
      warning = function(w) {
        warnings <<- c(warnings, conditionMessage(w))
        invokeRestart("muffleWarning")
      },
      message = function(m) invokeRestart("muffleMessage")
    ),
    error = function(e) {
      error <<- conditionMessage(e)
      NULL
    }
  )
  list(value = value, warnings = warnings, error = error)
}

need <- function(package) {
  if (!suppressWarnings(require(package, character.only = TRUE, quietly = TRUE))) {
    stop("R's ", package, " package is not installed, or does not load; run `ccmnet doctor`")
  }
}

has_package <- function(package) requireNamespace(package, quietly = TRUE)

load_package <- function(package) as.vector(getNamespaceVersion(loadNamespace(package)))

# `missing` has the two ends of each missing dyad in turn.
as_network <- function(sizes, directed, from, to, missing, names, nodes, edges) {
  need("network")
  nw <- network::network.initialize(
    sum(sizes),
    directed = directed, bipartite = if (length(sizes) == 2) sizes[1] else FALSE
  )
  if (length(from)) nw <- network::add.edges(nw, from, to)
  nw <- network::set.vertex.attribute(nw, "vertex.names", names)
  for (name in names(nodes)) nw <- network::set.vertex.attribute(nw, name, nodes[[name]])
  for (name in names(edges)) nw <- network::set.edge.attribute(nw, name, edges[[name]])
  if (length(missing)) {
    ends <- matrix(missing, 2)
    nw <- network::add.edges(nw, ends[1, ], ends[2, ])
    nw <- network::set.edge.attribute(nw, "na", TRUE, length(from) + seq_len(ncol(ends)))
  }
  nw
}

as_igraph <- function(sizes, directed, from, to, missing, names, nodes, edges) {
  if (!has_package("igraph")) need("igraph")
  graph <- igraph::make_graph(as.vector(rbind(from, to)), n = sum(sizes), directed = directed)
  igraph::vertex_attr(graph) <- c(
    list(name = names), nodes, if (length(sizes) == 2) list(type = rep(c(FALSE, TRUE), sizes))
  )
  for (name in names(edges)) graph <- igraph::set_edge_attr(graph, name, value = edges[[name]])
  if (length(missing)) {
    graph <- igraph::set_graph_attr(graph, "missing_dyads", matrix(names[missing], ncol = 2, byrow = TRUE))
  }
  graph
}

as_sample <- function(graphs, stats) {
  kind <- if (inherits(graphs[[1]], "network")) "network.list" else "list"
  structure(graphs, stats = do.call(cbind, stats), class = kind)
}

# The missing dyads of an igraph graph, as numbers. Those of nodes that are gone go too.
listed_missing <- function(x, names) {
  ends <- matrix(match(igraph::graph_attr(x, "missing_dyads"), names), ncol = 2)
  as.integer(t(ends[stats::complete.cases(ends), , drop = FALSE]))
}

# One value for each node or edge. An attribute that only some have is missing for the rest.
flat <- function(values) {
  if (is.list(values)) {
    if (any(lengths(values) > 1)) stop("an attribute holds several values for one node or edge")
    values <- unlist(lapply(values, function(x) if (length(x)) as.vector(x) else NA))
  }
  as.vector(values)
}

describe <- function(x) {
  if (inherits(x, "igraph")) {
    nodes <- lapply(igraph::vertex_attr(x), flat)
    second <- if (is.logical(nodes[["type"]]) && !igraph::is_directed(x)) nodes[["type"]]
    own <- setdiff(names(nodes), c("name", if (!is.null(second)) "type"))
    return(list(
      n = igraph::vcount(x), ends = as.integer(t(igraph::as_edgelist(x, names = FALSE))),
      names = nodes[["name"]], second = second, nodes = nodes[own],
      edges = lapply(igraph::edge_attr(x), flat), directed = igraph::is_directed(x),
      missing = listed_missing(x, nodes[["name"]])
    ))
  }
  if (!inherits(x, "network")) stop("this is a ", class(x)[1], ", not a network or an igraph graph")
  need("network")
  listed <- Filter(Negate(is.null), x$mel)
  unknown <- vapply(listed, function(tie) isTRUE(tie$atl$na), NA)
  ties <- listed[!unknown]
  ends <- function(items) as.integer(unlist(lapply(items, function(tie) c(tie$outl, tie$inl))))
  gather <- function(items, names) {
    sapply(names, function(name) flat(lapply(items, `[[`, name)), simplify = FALSE)
  }
  nodes <- gather(x$val, setdiff(network::list.vertex.attributes(x), c("na", "vertex.names")))
  n <- network::network.size(x)
  list(
    n = n, ends = ends(ties), missing = ends(listed[unknown]), directed = network::is.directed(x),
    names = network::network.vertex.names(x),
    second = if (network::is.bipartite(x)) seq_len(n) > x$gal$bipartite, nodes = nodes,
    edges = gather(lapply(ties, `[[`, "atl"), setdiff(network::list.edge.attributes(x), "na"))
  )
}

is_graph <- function(x) inherits(x, c("network", "igraph"))

read_graphs <- function(path) {
  objects <- tryCatch(list(readRDS(path)), error = function(e) {
    place <- new.env()
    mget(suppressWarnings(load(path, place)), place)
  })
  if (is.null(names(objects))) names(objects) <- ""
  lapply(Filter(is_graph, objects), describe)
}

save_graph <- function(x, path, name) {
  if (is.null(name)) {
    saveRDS(x, path)
  } else {
    save(list = name, file = path, envir = list2env(stats::setNames(list(x), name)))
  }
}

# rpy2 leaves an object with a class as it is, and ergm wants a bare matrix: see `with_ergm`.
as_array <- function(cells, shape, logical) {
  I(array(if (logical) as.logical(cells) else as.numeric(cells), shape))
}

to_bytes <- function(x) serialize(x, NULL)

from_bytes <- function(bytes) {
  need("ergm")
  unserialize(bytes)
}
