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

as_network <- function(sizes, from, to, names, nodes, edges) {
  need("network")
  nw <- network::network.initialize(
    sum(sizes),
    directed = FALSE, bipartite = if (length(sizes) == 2) sizes[1] else FALSE
  )
  if (length(from)) nw <- network::add.edges(nw, from, to)
  nw <- network::set.vertex.attribute(nw, "vertex.names", names)
  for (name in names(nodes)) nw <- network::set.vertex.attribute(nw, name, nodes[[name]])
  for (name in names(edges)) nw <- network::set.edge.attribute(nw, name, edges[[name]])
  nw
}

as_igraph <- function(sizes, from, to, names, nodes, edges) {
  if (!has_package("igraph")) need("igraph")
  graph <- igraph::make_graph(as.vector(rbind(from, to)), n = sum(sizes), directed = FALSE)
  igraph::vertex_attr(graph) <- c(
    list(name = names), nodes, if (length(sizes) == 2) list(type = rep(c(FALSE, TRUE), sizes))
  )
  for (name in names(edges)) graph <- igraph::set_edge_attr(graph, name, value = edges[[name]])
  graph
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
    if (igraph::is_directed(x)) stop("the graph is directed; make it undirected first")
    nodes <- lapply(igraph::vertex_attr(x), flat)
    second <- if (is.logical(nodes[["type"]])) nodes[["type"]]
    own <- setdiff(names(nodes), c("name", if (!is.null(second)) "type"))
    return(list(
      n = igraph::vcount(x), ends = as.integer(t(igraph::as_edgelist(x, names = FALSE))),
      names = nodes[["name"]], second = second, nodes = nodes[own],
      edges = lapply(igraph::edge_attr(x), flat)
    ))
  }
  if (!inherits(x, "network")) stop("this is a ", class(x)[1], ", not a network or an igraph graph")
  need("network")
  if (network::is.directed(x)) stop("the network is directed; make it undirected first")
  if (network::network.naedgecount(x) > 0) stop("the network has edges marked as missing")
  ties <- Filter(Negate(is.null), x$mel)
  gather <- function(items, names) {
    sapply(names, function(name) flat(lapply(items, `[[`, name)), simplify = FALSE)
  }
  nodes <- gather(x$val, setdiff(network::list.vertex.attributes(x), c("na", "vertex.names")))
  n <- network::network.size(x)
  list(
    n = n, ends = as.integer(unlist(lapply(ties, function(tie) c(tie$outl, tie$inl)))),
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

with_ergm <- function(nw, ...) {
  need("ergm")
  list2env(list(nw = nw, ...), parent = globalenv())
}

formula_on <- function(nw, terms) stats::as.formula(paste("nw ~", terms), env = with_ergm(nw))

statistics_of <- function(nw, terms) as.vector(summary(formula_on(nw, terms)))

within_time <- function(seconds, work) {
  setTimeLimit(elapsed = seconds, transient = TRUE)
  on.exit(setTimeLimit())
  work
}

run_script <- function(code, seconds) {
  need("ergm")
  place <- new.env(parent = globalenv())
  within_time(seconds, eval(parse(text = code), place))
  place$fit
}

fit_formula <- function(nw, terms, constraints, control, seed, seconds) {
  formula <- formula_on(nw, terms)
  limits <- stats::as.formula(paste("~", constraints), env = environment(formula))
  set.seed(seed)
  within_time(seconds, ergm::ergm(formula, constraints = limits, control = do.call(ergm::control.ergm, control)))
}

describe_fit <- function(fit) {
  list(
    names = names(stats::coef(fit)), coef = as.vector(stats::coef(fit)),
    se = as.vector(sqrt(diag(stats::vcov(fit)))), text = utils::capture.output(summary(fit)),
    interval = fit$control$MCMC.interval
  )
}

simulate_fit <- function(fit, size, seed, control, keep) {
  set.seed(seed)
  ends <- function(state, ...) as.integer(t(network::as.edgelist(state)[, 1:2, drop = FALSE]))
  drawn <- stats::simulate(
    fit,
    nsim = size, output = if (keep) ends else "stats", simplify = !keep,
    control = do.call(ergm::control.simulate.ergm, control)
  )
  stats <- as.matrix(if (keep) attr(drawn, "stats") else drawn)
  list(names = colnames(stats), stats = as.vector(stats), ends = if (keep) unname(c(drawn[[1]])))
}

goodness_of_fit <- function(fit, size, seed) {
  set.seed(seed)
  found <- ergm::gof(fit, control = ergm::control.gof.ergm(nsim = size))
  lapply(found[startsWith(names(found), "summary.") | startsWith(names(found), "pval.")], function(x) {
    list(rows = rownames(x), values = as.vector(x))
  })
}
