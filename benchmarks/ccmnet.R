# Times CCMnet on one workload. Arguments: the workload, the number of draws, the output file.
arguments <- commandArgs(trailingOnly = TRUE)
suppressPackageStartupMessages(library(CCMnet))

mean <- c(23, 66, 44, 20, 120, 80)
covariance <- matrix(c(
  22, -3, -2, -5, -6, -4,
  -3, 58, -7, -14, -18, -12,
  -2, -7, 41, -9, -12, -8,
  -5, -14, -9, 75, -25, -17,
  -6, -18, -12, -25, 89, -22,
  -4, -12, -8, -17, -22, 68
), 6)
model <- switch(arguments[1],
  A = list("DegreeDist", "DirMult", list(list(c(3, 11, 20, 28, 21, 9, 7, 1, 2))), 1000),
  B = list(list("edges"), list("poisson"), list(list(350)), 50),
  C = list("DegMixing", "Normal", list(list(mean, covariance)), 500),
  D = list(
    c("DegMixing", "Triangles"), c("Normal", "Normal"),
    list(list(mean, covariance), list(10, 3)), 500
  )
)
run <- function(size, burnin) {
  set.seed(1)
  options <- list(sample_size = size, burnin = burnin, interval = 1000)
  seconds <- system.time(fit <- do.call(sample_ccm, c(model, options)))[["elapsed"]]
  cbind(fit$mcmc_stats, seconds = seconds)
}
result <- run(as.integer(arguments[2]), 200000)
result$start <- run(2, 1)$seconds[1]
write.csv(result, arguments[3], row.names = FALSE)
