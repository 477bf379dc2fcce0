# Tests of true hypotheses, and intervals around known truths. A trial gives, for each question and level, whether the
# answer was wrong, the width of an interval, and whether the call warned.

`%||%` <- function(value, otherwise) if (is.null(value)) otherwise else value
inference_levels <- c(0.1, 0.5, 0.9)

# A setting gives normal scores with some dependence, and turns one into noise. `spread` is a function of a predictor.
inference_settings <- list(
  fan = list(spread = function(u) 0.4 + 1.2 * u),
  skew = list(noise = function(z) (exp(0.6 * z) - 1) / 0.6),
  ties = list(step = 0.25),
  weights = list(has_weights = TRUE, noise = function(z) qt(pnorm(z), 4) * 0.8),
  clusters = list(cluster_rows = 6),
  series = list(memory = 0.6)
)

# Uniform predictors u1 to u3, which depend on each other, and normal scores z. All share the setting's dependence.
inference_rows <- function(setting, n) {
  id <- (seq_len(n) - 1) %/% (setting$cluster_rows %||% 1) + 1
  scores <- function() {
    memory <- setting$memory %||% 0
    own <- as.vector(stats::filter(rnorm(n, sd = sqrt(1 - memory^2)), memory, "recursive", init = rnorm(1)))
    (own + rnorm(n)[id] * !is.null(setting$cluster_rows)) / sqrt(1 + !is.null(setting$cluster_rows))
  }
  first <- scores()
  data.frame(
    id = id, t = seq_len(n), w = rlnorm(n, 0, 0.6), z = scores(),
    u1 = pnorm(first), u2 = pnorm(0.6 * first + 0.8 * scores()), u3 = pnorm(0.5 * first + sqrt(0.75) * scores())
  )
}

# y at a normal score z, which for a quantile's own score is that quantile.
inference_y <- function(setting, centre, u, z) {
  y <- centre + 0.5 * (setting$spread %||% function(u) 1)(u) * (setting$noise %||% identity)(z)
  if (is.null(setting$step)) y else setting$step * round(y / setting$step)
}

# A setting may give each row a lower and an upper limit, at which y is censored.
inference_fit <- function(setting, formula, d, ...) {
  limits <- if (!is.null(setting$limits)) setting$limits(d)
  marks <- if (!is.null(limits)) list(left_censored = d$y < limits[, 1], right_censored = d$y > limits[, 2])
  if (!is.null(limits)) d$y <- pmin(pmax(d$y, limits[, 1]), limits[, 2])
  do.call(localqr::lqr_fit, c(
    list(formula, d, tau = inference_levels, threads = 1, ...), marks,
    if (!is.null(setting$has_weights)) list(weights = d$w),
    if (!is.null(setting$cluster_rows)) list(cluster = d$id), if (!is.null(setting$memory)) list(time = d$t)
  ))
}

answered <- function(question, call, judge) {
  warned <- FALSE
  table <- withCallingHandlers(call, warning = function(w) {
    warned <<- warned || inherits(w, c("lqr_clusters_warning", "lqr_tail_warning", "lqr_fit_warning"))
    invokeRestart("muffleWarning")
  })
  if (nrow(table) > 0) data.frame(question = question, judge(table), warned = warned)
}

rejected <- function(question, call) {
  answered(question, call, function(table) {
    data.frame(tau = table$tau, wrong = finite(table$p_value, question) < 0.05, width = NA)
  })
}

# `truth` takes a normal score. With several rows for a level, all must hold it.
missed <- function(question, call, truth) {
  answered(question, call, function(table) {
    # Censoring may leave an interval open.
    finite(atan(table[c("lower", "upper")]), question)
    do.call(rbind, lapply(split(table, table$tau), function(rows) {
      true <- truth(qnorm(rows$tau[1]))
      wrong <- any(true < rows$lower - 1e-9 | true > rows$upper + 1e-9)
      data.frame(tau = rows$tau[1], wrong = wrong, width = mean(rows$upper - rows$lower))
    }))
  })
}

is_smooth <- function(setting) is.null(setting$step)
is_shift <- function(setting) is_smooth(setting) && is.null(setting$spread)
slope_of <- function(level, x) mean(level(x + 1e-6) - level(x - 1e-6)) / 2e-6

# In a series, the predictor of a curve is its time.
along_one <- function(setting, d) if (is.null(setting$memory)) d$u1 else d$t / nrow(d)

inference_designs <- list(
  line = function(setting, d) {
    # A rounded line is none, but a rounded constant is.
    slope <- is_smooth(setting) && !is.null(setting$spread)
    d$x <- along_one(setting, d)
    d$y <- inference_y(setting, 1.1 + slope * d$x, d$x, d$z)
    fit <- inference_fit(setting, y ~ x, d)
    rbind(
      if (!slope) rejected("flat", localqr::lqr_test(fit)),
      rejected("linear", localqr::lqr_test(fit, "linear"))
    )
  },
  groups = function(setting, d) {
    level <- function(x, z) inference_y(setting, sin(5 * x), x, z)
    d$x <- along_one(setting, d)
    d$g <- c("a", "b")[1 + (d$u3 > 0.55)]
    d$y <- level(d$x, d$z)
    fit <- inference_fit(setting, y ~ x | g, d)
    between <- function(at, ...) localqr::lqr_contrast(fit, data.frame(x = at, g = "b"), data.frame(g = "a"), ...)
    rbind(
      rejected("equal", localqr::lqr_test(fit, "equal")),
      missed("difference", between(0.5), function(z) 0),
      missed("uniform", between(3:17 / 20, type = "uniform"), function(z) 0),
      missed("average", between(3:17 / 20, average = TRUE), function(z) 0)
    )
  },
  curve = function(setting, d) {
    level <- function(x, z) inference_y(setting, sin(5 * x) + 0.5 * (x >= 0.6), x, z)
    d$x <- along_one(setting, d)
    d$y <- level(d$x, d$z)
    fit <- inference_fit(setting, y ~ x, d, breaks = 0.6)
    rise <- function(z) level(0.3, z) - level(0.8, z)
    rbind(
      if (is_shift(setting)) rejected("parallel", localqr::lqr_test(fit, "parallel")),
      missed("rise", localqr::lqr_contrast(fit, 0.3, 0.8), rise),
      missed("versus", localqr::lqr_contrast(fit, 0.3, 0.8, versus = 0.5), function(z) rise(z) - rise(0)),
      if (is_smooth(setting)) {
        missed("slope", localqr::lqr_contrast(fit, deriv = 1, average = TRUE), function(z) {
          slope_of(function(x) level(x, z) - 0.5 * (x >= 0.6), d$x)
        })
      },
      missed("jump", localqr::lqr_breaks(fit)[1:3, ], function(z) level(0.6, z) - level(0.6 - 1e-9, z))
    )
  },
  surface = function(setting, d) {
    level <- function(u1, u2, z) inference_y(setting, sin(4 * u1) + u2 * (0.5 + u1), u1, z)
    d$y <- level(d$u1, d$u2, d$z)
    fit <- inference_fit(setting, y ~ u1 + u2, d)
    d$y <- level(d$u1, 0, d$z)
    rbind(
      rejected("flat", localqr::lqr_test(inference_fit(setting, y ~ u1 + u2, d), term = "u2")),
      if (is_smooth(setting)) rejected("linear", localqr::lqr_test(fit, "linear", "u2")),
      missed("rise", localqr::lqr_contrast(fit, cbind(u1 = 0.5, u2 = 0.7), data.frame(u2 = 0.3)), function(z) {
        level(0.5, 0.7, z) - level(0.5, 0.3, z)
      }),
      if (is_smooth(setting)) {
        missed("slope", subset(localqr::lqr_contrast(fit, deriv = 1, average = TRUE), term == "u2"), function(z) {
          mean(0.5 + d$u1)
        })
      }
    )
  },
  terms = function(setting, d) {
    level <- function(u1, u2, is_b, z) inference_y(setting, sin(5 * u1) + 0.6 * u2 - 0.3 * is_b, (u1 + is_b) / 2, z)
    d$g <- c("a", "b")[1 + (pnorm(qnorm(d$u1) / 2 + rnorm(nrow(d))[d$id]) > 0.65)]
    d$y <- level(d$u1, d$u2, d$g == "b", d$z)
    fit <- inference_fit(setting, y ~ u1 + u2 + u3 + g, d)
    between <- function(at, ...) localqr::lqr_contrast(fit, data.frame(at, g = "b"), data.frame(g = "a"), ...)
    gap <- function(z, at = d) mean(level(at$u1, at$u2, 1, z) - level(at$u1, at$u2, 0, z))
    one <- data.frame(u1 = 0.4, u2 = 0.5, u3 = 0.5)
    rbind(
      rejected("flat", localqr::lqr_test(fit, term = "u3")),
      if (is_smooth(setting)) rejected("linear", localqr::lqr_test(fit, "linear", "u2")),
      if (is_smooth(setting)) rejected("parallel", localqr::lqr_test(fit, "parallel", "u2")),
      missed("gap", between(one), function(z) gap(z, one)),
      missed("average", between(d[names(one)], average = TRUE), gap),
      missed("versus", between(d[names(one)], average = TRUE, versus = 0.5), function(z) gap(z) - gap(0)),
      missed("rise", localqr::lqr_contrast(fit, data.frame(one, g = "a"), data.frame(u1 = 0.8)), function(z) {
        level(0.4, 0.5, 0, z) - level(0.8, 0.5, 0, z)
      }),
      if (is_smooth(setting)) {
        missed("slope", subset(localqr::lqr_contrast(fit, deriv = 1, average = TRUE), term == "u2"), function(z) 0.6)
      }
    )
  },
  # A search may find either break, both or none. What it finds within 0.05 of one must have that one's size.
  found = function(setting, d) {
    level <- function(x, z) inference_y(setting, 1.5 * (x >= 0.7) - 10 * pmax(0, 0.3 - x) + x^2, x, z)
    d$x <- along_one(setting, d)
    d$y <- level(d$x, d$z)
    fit <- inference_fit(setting, y ~ x, d)
    near <- function(wanted, at) subset(localqr::lqr_breaks(fit), kind == wanted & abs(x - at) < 0.05 & !is.na(lower))
    rbind(
      missed("jump", near("jump", 0.7), function(z) level(0.7, z) - level(0.7 - 1e-9, z)),
      if (is_smooth(setting)) missed("kink", near("kink", 0.3), function(z) -10)
    )
  },
  # Three predictors act together, so that most fits of 800 rows have a remainder.
  remainder = function(setting, d) {
    level <- function(at, z) {
      inference_y(setting, with(at, u1 + 0.6 * u2 + 2 * (u1 > 0.4) * (v1 > 0.4) * (v2 > 0.4) + u3 * v1), at$u1, z)
    }
    d[c("v1", "v2")] <- runif(2 * nrow(d))
    d$y <- level(d, d$z)
    fit <- inference_fit(setting, y ~ u1 + u2 + u3 + v1 + v2, d)
    one <- data.frame(u1 = 0.6, u2 = 0.5, u3 = 0.5, v1 = 0.7, v2 = 0.7)
    lower <- function(at, ...) localqr::lqr_contrast(fit, at[names(one)], data.frame(v2 = 0.2), ...)
    rise <- function(at) function(z) mean(level(at, z) - level(replace(at, "v2", 0.2), z))
    rbind(
      missed("rise", lower(one), rise(one)),
      missed("average", lower(d, average = TRUE), rise(d)),
      if (is_smooth(setting)) {
        missed("slope", subset(localqr::lqr_contrast(fit, deriv = 1, average = TRUE), term == "u2"), function(z) 0.6)
      }
    )
  }
)

# For each question and level: the shares of samples that were wrong, that warned, and that were wrong without a
# warning, and the median width.
inference_cell <- function(design, setting, n, samples, seed, given = inference_settings[[setting]]) {
  set.seed(seed)
  trials <- suppressWarnings(do.call(rbind, lapply(seq_len(samples), function(sample) {
    inference_designs[[design]](given, inference_rows(given, n))
  })))
  trials <- trials[!(trials$question == "versus" & trials$tau == 0.5), ]
  do.call(rbind, lapply(split(trials, paste(trials$question, trials$tau)), function(own) {
    data.frame(
      design = design, setting = setting, n = n, own[1, c("question", "tau")], is_test = is.na(own$width[1]),
      samples = nrow(own), wrong = mean(own$wrong), warned = mean(own$warned), unwarned = mean(own$wrong & !own$warned),
      width = median(own$width)
    )
  }))
}
