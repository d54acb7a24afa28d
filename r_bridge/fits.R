# Fits by ergm, and what they know. The only code that arrives is a formula, or a script around one.

# Where a formula is evaluated. ergm calls an argument that is a function, so `variables`, the names
# in the formula that stand for data, hide any functions of the same names.
with_ergm <- function(nw, covariates = list(), variables = character()) {
  need("ergm")
  hidden <- new.env(parent = globalenv())
  for (name in variables) if (exists(name, globalenv(), mode = "function")) assign(name, NULL, hidden)
  bare <- lapply(covariates, function(x) if (inherits(x, "AsIs")) unclass(x) else x)
  list2env(c(list(nw = nw), bare), parent = hidden)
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

# In ergm 4.12, gwdegree and its kin write past their columns for a node whose level is left out.
# Such a term's inputs are the decay, and then each node's column. Operators hold further models.
check_levels <- function(part) {
  if (!is.list(part) || inherits(part, "network")) return(invisible())
  name <- part[["name"]]
  if (is.character(name) && any(grepl("^gw.*degree_by_attr$", name))) {
    if (max(part[["inputs"]][-1]) > length(part[["coef.names"]])) {
      stop(
        "a level that is left out of ", sub("_by_attr", "", name), " would crash R; keep every level, ",
        "or use the built-in backend",
        call. = FALSE
      )
    }
  }
  lapply(Filter(is.list, unclass(part)), check_levels)
  invisible()
}

checked_model <- function(formula, nw, options = list()) {
  # The fit itself repeats any warnings.
  model <- suppressWarnings(ergm::ergm_model(formula, nw, term.options = options))
  check_levels(model)
  model
}

fit_formula <- function(nw, terms, targets, constraints, control, seed, seconds) {
  formula <- formula_on(nw, terms)
  checked_model(formula, nw, as.list(control[["term.options"]]))
  limits <- stats::as.formula(paste("~", constraints), env = environment(formula))
  set.seed(seed)
  control <- do.call(ergm::control.ergm, control)
  within_time(seconds, ergm::ergm(formula, constraints = limits, target.stats = targets, control = control))
}

describe_fit <- function(fit) {
  list(
    names = names(stats::coef(fit)), coef = as.vector(stats::coef(fit)),
    se = as.vector(sqrt(diag(stats::vcov(fit)))), text = utils::capture.output(summary(fit)),
    interval = fit$control$MCMC.interval
  )
}

simulate_fit <- function(fit, size, seed, control, by_coefficient) {
  set.seed(seed)
  ends <- function(state, ...) as.integer(t(network::as.edgelist(state)[, 1:2, drop = FALSE]))
  drawn <- stats::simulate(
    simulable(fit),
    nsim = size, output = ends, simplify = FALSE,
    control = do.call(ergm::control.simulate.ergm, control)
  )
  stats <- as.matrix(attr(drawn, "stats"))
  if (by_coefficient) stats <- per_coefficient(fit, stats)
  list(names = colnames(stats), stats = as.vector(stats), ends = unname(c(drawn[[1]])))
}

goodness_of_fit <- function(fit, size, seed) {
  set.seed(seed)
  found <- ergm::gof(fit, control = ergm::control.gof.ergm(nsim = size))
  lapply(found[startsWith(names(found), "summary.") | startsWith(names(found), "pval.")], function(x) {
    list(rows = rownames(x), values = as.vector(x))
  })
}

columns_of <- function(terms, nw, covariates = list(), variables = character()) {
  place <- with_ergm(nw, covariates, variables)
  model <- checked_model(stats::as.formula(paste("nw ~", terms), env = place), place$nw)
  list(
    coefficients = ergm::param_names(model, canonical = FALSE), fixed = as.logical(model$etamap$offsettheta),
    statistics = ergm::param_names(model, canonical = TRUE), offset = as.logical(model$etamap$offsetmap)
  )
}

# ergm says that it did not converge only in a message or a warning.
fit_script <- function(code, seconds, nw, covariates, variables) {
  place <- with_ergm(nw, covariates, variables)
  converged <- TRUE
  deadline <- Sys.time() + seconds
  listen <- function(condition) {
    # R's time limit fires once, and ergm can catch that and go on. It reports on every step, though.
    if (Sys.time() > deadline) stop("reached elapsed time limit")
    text <- conditionMessage(condition)
    if (grepl("MCMLE estimation did not converge", text)) converged <<- FALSE
    # Which solver ergm found is no concern of the user's.
    if (grepl("Rglpk", text)) tryInvokeRestart("muffleWarning")
  }
  withCallingHandlers(
    within_time(seconds, eval(parse(text = code), place)),
    message = listen, warning = listen
  )
  list(fit = place$fit, converged = converged && !isTRUE(place$fit$failure))
}

# A curved term has more statistics than coefficients. Weighted by the gradient of the map between
# them, they give one for each coefficient, whose mean the fit matches (Hunter and Handcock 2006).
# For gwesp, the first is gwesp at the fitted decay. Other terms' statistics stay as they are.
per_coefficient <- function(fit, stats) {
  if (length(fit$etamap$curved)) {
    stats <- stats %*% t(ergm::ergm.etagrad(stats::coef(simulable(fit)), fit$etamap))
  }
  colnames(stats) <- names(stats::coef(fit))
  stats
}

# ergm also treats as offsets the coefficients that it finds it cannot estimate.
given_offsets <- function(fit) {
  offset <- as.logical(fit$etamap$offsettheta)
  offset[c(which(fit$drop != 0), which(!fit$estimable))] <- FALSE
  offset
}

# A redundant term has no coefficient, and ergm cannot simulate until it has one.
simulable <- function(fit) {
  fit$coefficients[is.na(fit$coefficients)] <- 0
  fit
}

measure_by <- function(fit, nw) {
  as.numeric(per_coefficient(fit, rbind(summary(fit$formula, basis = nw))))
}

estimates_of <- function(fit) {
  observed <- fit$nw.stats
  has_targets <- !is.null(fit$target.stats)
  if (has_targets) observed[names(fit$target.stats)] <- fit$target.stats
  observed <- as.vector(per_coefficient(fit, rbind(observed)))
  exact <- isTRUE(fit$MPLE_is_MLE)
  # Steps enough to change most edges, unless the fit found that it needs more.
  steps <- network::network.size(fit$network) + 4 * network::network.edgecount(fit$network)
  list(
    names = names(stats::coef(fit)), coef = as.numeric(stats::coef(fit)),
    offset = given_offsets(fit), held = as.logical(fit$etamap$offsettheta),
    cov = as.numeric(stats::vcov(fit)),
    noise = if (exact) numeric(length(observed)) else as.numeric(diag(stats::vcov(fit, sources = "estimation"))),
    observed = replace(observed, has_targets & given_offsets(fit), NA_real_),
    exact = exact, targets = has_targets, missing = isTRUE(fit$info$obs),
    interval = max(steps, fit$control$MCMC.interval)
  )
}

fresh_chain <- function(fit, size, seed, burnin, interval, given_observed) {
  set.seed(seed)
  drawn <- stats::simulate(
    simulable(fit),
    nsim = size, output = "stats", observational = given_observed,
    control = ergm::control.simulate.ergm(MCMC.burnin = burnin, MCMC.interval = interval)
  )
  as.numeric(per_coefficient(fit, as.matrix(drawn)))
}

# The log-likelihood, its Monte Carlo error, the dyads, and whether it is relative to no terms.
likelihood_of <- function(fit, seed) {
  set.seed(seed)
  # ergm's bridge cannot start from an estimate at infinity. This leaves a chance of about 1e-9.
  endless <- is.infinite(stats::coef(fit)) & !given_offsets(fit)
  if (!isTRUE(fit$MPLE_is_MLE)) fit$coefficients[endless] <- 20 * sign(fit$coefficients[endless])
  usual <- options(ergm.loglik.warn_dyads = FALSE)
  on.exit(options(usual))
  found <- stats::logLik(stats::logLik(fit, add = TRUE))
  error <- sqrt(max(0, attr(found, "vcov")))
  as.numeric(c(found, error, stats::nobs(fit), isFALSE(fit$info$space_dind)))
}
