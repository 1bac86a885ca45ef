# Remake data/peers.csv: what R's lavaan and mediation packages give on the book's data.
# Usage: Rscript tools/peers.R data/peers.csv
# It needs the packages lavaan, mediation, sandwich and psych, which holds two of the data sets.

suppressMessages({
  library(lavaan)
  library(mediation)
})
output <- commandArgs(trailingOnly = TRUE)
if (length(output) != 1) stop("name one output file, such as data/peers.csv")

set.seed(1)
DRAWS <- 2000
RESAMPLES <- 1000

# The columns have the short names that the chapter "Recipes" gives them.
protest <- with(psych::Garcia, data.frame(x = prot2, m = respappr, y = liking, w = sexism))
protest <- transform(protest, xw = x * w, mw = m * w)
news <- with(psych::Tal_Or, data.frame(x = cond, m1 = import, m2 = pmi, y = reaction))
data(jobs)
jobs$employed <- as.integer(jobs$work1 == "psyemp")

# The rows of one analysis. A column that the program does not give stays empty.
record <- function(package, case, quantity, estimate,
                   se = NA, pvalue = NA, low = NA, high = NA, noise = NA) {
  numbers <- signif(data.frame(estimate, se, pvalue, low, high, noise), 10)
  data.frame(
    package, case, quantity, numbers,
    package_version = as.character(packageVersion(package)),
    r_version = as.character(getRversion()),
    format_version = 1
  )
}

by_lavaan <- function(case, model, data, ...) {
  fit <- sem(paste(model, collapse = "\n"), data = data, ...)
  found <- subset(parameterEstimates(fit), label != "")
  rbind(
    with(found, record("lavaan", case, label, est, se, pvalue, ci.lower, ci.upper)),
    record("lavaan", case, "rows", lavInspect(fit, "nobs"))
  )
}

by_sandwich <- function(case, fit, term) {
  se <- sqrt(sandwich::vcovHC(fit, type = "HC3")[term, term])
  record("sandwich", case, term, coef(fit)[[term]], se)
}

# mediate averages random draws, so each estimate is stored with its own simulation noise.
by_mediate <- function(case, fit) {
  effects <- c(
    acme_control = "d0", acme_treated = "d1", ade_control = "z0", ade_treated = "z1", total = "tau"
  )
  rows <- lapply(names(effects), function(quantity) {
    draws <- c(fit[[paste0(effects[[quantity]], ".sims")]])
    ends <- unname(fit[[paste0(effects[[quantity]], ".ci")]])
    estimate <- if (quantity == "total") fit$tau.coef else fit[[effects[[quantity]]]]
    record("mediation", case, quantity, estimate, sd(draws),
      low = ends[1], high = ends[2], noise = sd(draws) / sqrt(length(draws))
    )
  })
  do.call(rbind, rows)
}

effects <- c("ab := a*b", "total := c + a*b")
simple <- c("m ~ a*x", "y ~ c*x + b*m", effects)

w0 <- round(quantile(protest$w, c(0.16, 0.5, 0.84)), 2)
at_w <- c("low", "middle", "high")
first_moderated <- c("index := d*b", sprintf("%s := (a + d*%.2f)*b", at_w, w0))
second_moderated <- c("index := a*d", sprintf("%s := a*(b + d*%.2f)", at_w, w0))

gaps <- transform(protest, m = replace(m, seq(3, nrow(protest), by = 3), NA))
gaps_in_x <- transform(protest, x = replace(x, 1:10, NA))

lavaan_rows <- rbind(
  by_lavaan("model 4", simple, protest),
  by_lavaan("covariate", c("m ~ a*x + w", "y ~ c*x + b*m + w", effects), protest),
  by_lavaan("bootstrap", simple, protest, se = "bootstrap", bootstrap = RESAMPLES),
  by_lavaan("parallel", c(
    "m1 ~ a1*x", "m2 ~ a2*x", "y ~ c*x + b1*m1 + b2*m2", "m1 ~~ m2", "ab1 := a1*b1", "ab2 := a2*b2"
  ), news),
  by_lavaan("model 6", c(
    "m1 ~ a*x", "m2 ~ x + d*m1", "y ~ x + m1 + b*m2", "chain := a*d*b"
  ), news),
  by_lavaan("model 7", c("m ~ a*x + w + d*xw", "y ~ x + b*m", first_moderated), protest),
  # m must be free to covary with its own product, or the standard errors are far too small.
  by_lavaan("model 14", c(
    "m ~ a*x", "y ~ x + b*m + w + d*mw", "m + x ~~ w + mw", "w ~~ mw", second_moderated
  ), protest, fixed.x = FALSE),
  by_lavaan("first path", c(
    "m ~ a*x + w + d*xw", "y ~ x + w + xw + b*m", first_moderated
  ), protest),
  by_lavaan("second path", c(
    "m ~ a*x + w", "y ~ x + w + xw + b*m + d*mw",
    "m + x + w ~~ xw + mw", "x ~~ w", "xw ~~ mw", second_moderated
  ), protest, fixed.x = FALSE),
  by_lavaan("gaps in m", simple, gaps, missing = "ml"),
  suppressWarnings(by_lavaan("gaps in x", simple, gaps_in_x, missing = "ml")),
  by_lavaan("gaps in x kept", simple, gaps_in_x, missing = "ml.x")
)

fit_m <- lm(m ~ x, protest)
fit_y <- lm(y ~ x + m, protest)
sandwich_rows <- rbind(
  by_sandwich("first", fit_m, "x"),
  by_sandwich("second", fit_y, "m"),
  by_sandwich("direct", fit_y, "x"),
  by_sandwich("total", lm(y ~ x, protest), "x")
)

simulated <- function(case, fit_m, fit_y, treat = "x", mediator = "m", ...) {
  by_mediate(case, mediate(fit_m, fit_y, treat = treat, mediator = mediator, sims = DRAWS, ...))
}
confident <- glm(job_dich ~ treat, binomial, jobs)
mediation_rows <- rbind(
  simulated("linear", fit_m, fit_y),
  simulated("robust", fit_m, fit_y, robustSE = TRUE),
  by_mediate("bootstrap", mediate(
    fit_m, fit_y, treat = "x", mediator = "m", boot = TRUE, sims = RESAMPLES
  )),
  simulated("interaction", fit_m, lm(y ~ x * m, protest)),
  simulated("w = 5", lm(m ~ x * w, protest), lm(y ~ x * w + m, protest), covariates = list(w = 5)),
  simulated(
    "binary mediator", glm(employed ~ treat + depress1, binomial, jobs),
    lm(depress2 ~ treat + employed + depress1, jobs), "treat", "employed"
  ),
  simulated(
    "formula", confident, glm(employed ~ treat * job_dich, binomial, jobs), "treat", "job_dich"
  ),
  simulated(
    "change in risk", confident, glm(employed ~ treat + job_dich, binomial, jobs),
    "treat", "job_dich"
  )
)

# mediate.sed computes the indirect effect from the cells' shares, with no random draws.
shares <- mediate.sed("employed", "job_dich", "treat", jobs, SI = TRUE)
shares_rows <- record("mediation", "shares", "acme_treated", shares$d1)

values <- rbind(lavaan_rows, sandwich_rows, mediation_rows, shares_rows)
write.csv(values, output, row.names = FALSE, quote = FALSE, na = "")
