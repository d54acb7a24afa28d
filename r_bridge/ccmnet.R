# ccmnet_py from R, through reticulate. Load it with
#   source(reticulate::import("ccmnet_py.r_bridge")$SCRIPT)

#' Sample a congruence class model, with CCMnet's arguments.
#'
#' Further arguments, such as `method` and `Obs_stats`, go to Python's `sample_ccm`. By default the
#' seed comes from R's generator, so `set.seed` fixes the result.
#'
#' @return A list with `mcmc_stats`, a data.frame; `g`, a list of igraph graphs; the arguments that
#'   CCMnet returns; and `python`, the Python sample, whose `$summary()` checks it.
sample_ccm <- function(network_stats, prob_distr, prob_distr_params, population, cov_pattern = NULL,
                       sample_size = 1000, burnin = 200000, interval = 1000, initial_g = NULL,
                       use_initial_g = FALSE, stats_only = TRUE, verbose = 0,
                       seed = sample.int(.Machine$integer.max, 1), ...) {
  ccm <- reticulate::import("ccmnet_py", convert = FALSE)
  to_r <- reticulate::py_to_r
  # Lists of lists cross on every version of NumPy, and arrays do not.
  plain <- function(x) {
    if (is.matrix(x)) {
      lapply(seq_len(nrow(x)), function(i) as.list(unname(x[i, ])))
    } else if (is.list(x)) {
      unname(lapply(x, plain))
    } else if (anyNA(x)) {
      lapply(as.vector(x), function(value) if (is.na(value)) NULL else value)
    } else {
      as.vector(x)
    }
  }
  groups <- plain(if (is.factor(cov_pattern)) as.integer(cov_pattern) else cov_pattern)
  start <- NULL
  if (use_initial_g && !is.null(initial_g)) {
    start <- ccm$Network$from_edges(plain(igraph::as_edgelist(initial_g, FALSE) - 1), population)
  }
  fit <- ccm$sample_ccm(
    plain(network_stats), plain(prob_distr), plain(prob_distr_params), population, groups,
    sample_size, burnin, interval, start, use_initial_g, stats_only, verbose,
    seed = seed, ...
  )
  for (message in to_r(fit$warnings)) warning(message, call. = FALSE)

  as_graph <- function(network) {
    ends <- as.integer(unlist(to_r(network$edges$ravel()$tolist()))) + 1L
    graph <- igraph::make_graph(ends, n = sum(population), directed = FALSE)
    if (length(population) == 2) igraph::V(graph)$type <- rep(c(FALSE, TRUE), population)
    if (!is.null(cov_pattern)) igraph::V(graph)$group <- as.vector(cov_pattern)
    graph
  }
  kept <- seq_len(reticulate::py_len(fit$networks)) - 1L
  list(
    mcmc_stats = data.frame(lapply(to_r(fit$stats$to_dict("list")), unlist), check.names = FALSE),
    g = lapply(kept, function(i) as_graph(reticulate::py_get_item(fit$networks, i))),
    population = population, network_stats = network_stats, prob_distr = prob_distr,
    prob_distr_params = prob_distr_params, cov_pattern = cov_pattern, python = fit
  )
}
