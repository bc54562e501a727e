# Fits growthcore's population model with R's nlme, from R's own self-starts, and prints a CSV.
# Usage: Rscript benchmarks/nlme.R ../shared/reference/fits/populations.csv
suppressMessages(library(nlme))

curves <- list(
  gompertz = list(
    start = function(d) {
      s <- getInitial(size ~ SSgompertz(time, Asym, b2, b3), d)
      c(top = log(s[["Asym"]]), K = -log(s[["b3"]]), ti = -log(s[["b2"]]) / log(s[["b3"]]))
    },
    model = y ~ top + a - exp(-K * (since + exp(b) * (time - since) - ti))
  ),
  logistic = list(
    start = function(d) {
      s <- getInitial(size ~ SSlogis(time, Asym, xmid, scal), d)
      c(top = log(s[["Asym"]]), K = 1 / s[["scal"]], ti = s[["xmid"]])
    },
    model = y ~ top + a - log(1 + exp(-K * (since + exp(b) * (time - since) - ti)))
  )
)

fitted <- function(d, curve) {
  d$y <- log(d$size)
  d$since <- pmin(d$time, sort(tapply(d$time, d$pond, min))[length(unique(d$pond)) %/% 4 + 1])
  nlme(curve$model, d, fixed = top + K + ti ~ 1, random = a + b ~ 1 | pond, start = curve$start(d))
}

farms <- read.csv(commandArgs(TRUE)[1])
rows <- list()
for (farm in unique(farms$farm)) for (model in names(curves)) {
  began <- Sys.time()
  fit <- tryCatch(suppressWarnings(fitted(farms[farms$farm == farm, ], curves[[model]])), error = function(e) NULL)
  seconds <- as.numeric(Sys.time() - began, units = "secs")
  if (is.null(fit)) next
  value <- fixef(fit)
  se <- sqrt(diag(fit$varFix))
  rows[[length(rows) + 1]] <- data.frame(
    farm, model, log_Linf = value[["top"]], K = value[["K"]], ti = value[["ti"]],
    log_Linf_se = se[["top"]], K_se = se[["K"]], ti_se = se[["ti"]],
    scatter = fit$sigma, deviance = -2 * fit$logLik, seconds
  )
}
write.csv(do.call(rbind, rows), stdout(), row.names = FALSE, quote = FALSE)
