# Tables with several predictors, whose response is the column y. A simulated one has its true quantile function.

uniform_columns <- function(n, count, correlation = 0.3) {
  scores <- sqrt(1 - correlation) * matrix(rnorm(n * count), n) + sqrt(correlation) * rnorm(n)
  stats::setNames(as.data.frame(pnorm(scores)), paste0("x", seq_len(count)))
}

categories <- function(n, count, evenness = 0) factor(sample(count, n, TRUE, seq_len(count)^-evenness), seq_len(count))

located <- function(centre, spread = function(d) 0.5, noise = qnorm) function(d, u) centre(d) + spread(d) * noise(u)

with_groups <- function(columns, count = 4, ...) function(n) cbind(columns(n), g = categories(n, count, ...))

student <- function(u) qt(u, 3)
plain <- function(count, ...) function(n) uniform_columns(n, count, ...)
wavy <- function(d) 2 * sin(4 * d$x1) + 4 * (d$x2 - 0.4)^2 + d$x3
of_group <- function(d) sin(3 * as.integer(d$g))

table_designs <- list(
  lines = list(plain(6), located(function(d) 2 * d$x1 - d$x2 + 0.5 * d$x3 + 0.3 * d$x4)),
  waves = list(with_groups(plain(4)), located(function(d) wavy(d) + of_group(d) / 2)),
  heavy = list(with_groups(plain(5)), located(function(d) wavy(d) + sin(12 * d$x4), noise = student)),
  skewed = list(with_groups(plain(4)), located(function(d) wavy(d) + of_group(d), noise = qexp)),
  steps = list(plain(5), located(function(d) 2 * (d$x1 > 0.6) - 3 * pmax(d$x2, 0.5) + floor(3 * d$x3))),
  peaks = list(plain(4), located(function(d) 3 * exp(-300 * (d$x1 - 0.7)^2) + sin(3 / (d$x2 + 0.2)) + d$x3)),
  fanning = list(with_groups(plain(4)), located(wavy, function(d) exp(2 * d$x4 - 1.5 + of_group(d) / 2))),
  growing = list(plain(4), located(function(d) 3 + wavy(d), function(d) (2.5 + wavy(d)) / 6, qlogis)),
  useless = list(with_groups(plain(12), 8), located(function(d) wavy(d))),
  twins = list(plain(5, 0.95), located(function(d) wavy(d) - 2 * d$x4)),
  lopsided = list(
    function(n) exp(1.2 * qnorm(as.matrix(uniform_columns(n, 4)))) |> as.data.frame(),
    located(function(d) log(d$x1) + sqrt(d$x2) + 0.3 * d$x3)
  ),
  rare = list(with_groups(plain(3), 40, 1), located(function(d) wavy(d) + of_group(d) / 2)),
  weak = list(with_groups(plain(5)), located(function(d) wavy(d) / 2 + of_group(d) / 3, function(d) 1.5)),
  turning = list(plain(4), function(d, u) wavy(d) + d$x4 * qexp(u) - (1 - d$x4) * qexp(1 - u)),
  product = list(with_groups(plain(4)), function(d, u) exp(wavy(d) / 2 + of_group(d) / 4 + 0.3 * qnorm(u))),
  zeros = list(with_groups(plain(4)), function(d, u) pmax(0, wavy(d) - 1.7 + of_group(d) / 2 + qnorm(u))),
  counts = list(with_groups(plain(4)), function(d, u) qpois(u, exp(wavy(d) / 2 + of_group(d) / 4))),
  stray = list(plain(4), located(wavy, noise = function(u) qnorm(u) + 50 * (u > 0.97)))
)

simulated_table <- function(design, n, seed) {
  set.seed(seed)
  train <- design[[1]](n)
  train$y <- design[[2]](train, runif(n))
  train <- droplevels(train)
  test <- design[[1]](1000)
  test <- test[Reduce(`&`, Map(is_within, test, train[names(test)])), ]
  list(list(train = train, test = test, truth = function(tau) design[[2]](test, rep(tau, nrow(test)))))
}

is_within <- function(new, old) if (is.factor(old)) new %in% old else new >= min(old) & new <= max(old)

# Each third is held out once.
real_table <- function(formula, data, most = 2500) {
  set.seed(1)
  d <- stats::model.frame(formula, data)
  names(d) <- c("y", make.names(names(d)[-1]))
  d <- as.data.frame(lapply(d, function(values) if (is.numeric(values)) as.double(values) else factor(paste(values))))
  d <- d[sample(nrow(d), min(most, nrow(d))), ]
  lapply(0:2, function(fold) {
    train <- droplevels(d[seq_len(nrow(d)) %% 3 != fold, ])
    test <- d[seq_len(nrow(d)) %% 3 == fold, ]
    known <- Map(function(new, old) !is.factor(old) | new %in% old, test, train)
    list(train = train, test = test[Reduce(`&`, known), ])
  })
}

real_tables <- function() {
  barro <- NULL
  utils::data("barro", package = "quantreg", envir = environment())
  list(
    ozone = real_table(Ozone ~ Solar.R + Wind + Temp + Day, airquality),
    quakes = real_table(stations ~ lat + long + depth + mag, quakes),
    chicks = real_table(weight ~ Time + Diet, ChickWeight),
    births = real_table(bwt ~ age + lwt + factor(race) + factor(smoke) + factor(ui), MASS::birthwt),
    crabs = real_table(BD ~ FL + RW + CL + CW + sp + sex, MASS::crabs),
    processors = real_table(perf ~ syct + mmin + mmax + cach + chmin + chmax, MASS::cpus),
    glucose = real_table(glu ~ bp + skin + bmi + ped + age + type, MASS::Pima.te),
    glass = real_table(RI ~ Na + Mg + Al + Si + K + Ca, MASS::fgl),
    heights = real_table(Height ~ Wr.Hnd + NW.Hnd + Age + Pulse + Sex + Exer, MASS::survey),
    crime = real_table(crim ~ lstat + rm + dis + nox + age + medv + tax, MASS::Boston),
    growth = real_table(y.net ~ lgdp2 + mse2 + lexp2 + Iy2 + gcony2 + lblakp2 + ttrad2, barro),
    diamonds = real_table(price ~ carat + depth + table + cut + color + clarity, ggplot2::diamonds),
    mileage = real_table(hwy ~ displ + class + drv + factor(year), ggplot2::mpg),
    poverty = real_table(percbelowpoverty ~ popdensity + percwhite + perchsd + percollege + state, ggplot2::midwest),
    houses = real_table(median ~ date + sales + inventory + city, ggplot2::txhousing, 1500),
    liver = real_table(bili ~ age + albumin + chol + copper + ast + protime + sex, survival::pbc),
    insulation = real_table(Gas ~ Temp + Insul, MASS::whiteside),
    absence = real_table(Days ~ Eth + Sex + Age + Lrn, MASS::quine),
    hearts = real_table(Hwt ~ Bwt + Sex, MASS::cats),
    seizures = real_table(y ~ base + age + period + trt, MASS::epil),
    uptake = real_table(uptake ~ conc + Type + Treatment, CO2),
    sepals = real_table(Sepal.Length ~ ., iris),
    drivers = real_table(drivers ~ kms + PetrolPrice + front + factor(law), as.data.frame(Seatbelts)),
    shaking = real_table(accel ~ mag + dist, attenu),
    unemployment = real_table(uempmed ~ pce + pop + psavert + unemploy, ggplot2::economics),
    calories = real_table(meal.cal ~ age + wt.loss + pat.karno + factor(sex), survival::lung),
    chains = real_table(kappa ~ age + lambda + creatinine + sex + sample.yr, survival::flchain),
    nodes = real_table(nodes ~ age + pgr + er + size + factor(grade), survival::rotterdam),
    schools = real_table(MathAch ~ SES + MEANSES + Minority + Sex, nlme::MathAchieve),
    milk = real_table(protein ~ Time + Diet + Cow, nlme::Milk)
  )
}

simulated_tables <- function(seed = 3, sizes = c(150, 600, 2000)) {
  cases <- expand.grid(name = names(table_designs), n = sizes, stringsAsFactors = FALSE)
  tables <- lapply(seq_len(nrow(cases)), function(i) {
    simulated_table(table_designs[[cases$name[i]]], cases$n[i], 1000 * seed + i)
  })
  stats::setNames(tables, paste(cases$name, cases$n))
}

table_levels <- c(0.5, 0.9)

# The mean absolute error against the truth where it is known, and else the check loss.
table_errors <- function(tables, estimate, levels = table_levels) {
  errors <- t(vapply(names(tables), function(name) {
    colMeans(do.call(rbind, lapply(tables[[name]], function(split) {
      predicted <- finite(estimate(split$train, split$test, levels), name, nrow(split$test) * length(levels))
      vapply(seq_along(levels), function(k) {
        if (!is.null(split$truth)) {
          return(abs(predicted[, k] - split$truth(levels[k])))
        }
        (split$test$y - predicted[, k]) * (levels[k] - (split$test$y < predicted[, k]))
      }, numeric(nrow(split$test)))
    })))
  }, levels))
  data.frame(curve = names(tables), noise = rep(levels, each = length(tables)), mae = c(errors))
}

additive_estimate <- function(train, test, tau) {
  matrix(predict(localqr::lqr_fit(y ~ ., train, tau = tau, additive = TRUE), newdata = test), nrow(test))
}

# Further designs for the bands alone, in which a predictor goes with another.
going_with <- function(strength) {
  function(n) {
    d <- uniform_columns(n, 3)
    cbind(d, g = cut(strength * qnorm(d$x1) + rnorm(n), c(-Inf, -1, 1, Inf), 1:3))
  }
}

sites <- function(n) {
  g <- categories(n, 15)
  d <- uniform_columns(n, 3)
  d$x1 <- (as.integer(g) + 3 * d$x1) / 18
  cbind(d, g)
}

correlated_designs <- list(
  linear_spread = list(going_with(1.5), located(function(d) d$x1, function(d) 0.1 + d$x1 + d$x2 + 2 * (d$g == 2))),
  confounded = list(going_with(3), located(function(d) wavy(d) + of_group(d) / 2)),
  faint = list(going_with(1.5), located(function(d) d$x1 + 0.2 * d$x2 + 0.15 * (d$g == 2))),
  sites = list(sites, located(function(d) wavy(d) + of_group(d) / 2)),
  one_tail = list(
    going_with(1.5), function(d, u) wavy(d) + 0.5 * qnorm(u) + 0.4 * (d$g == 2) * pmax(0, qnorm(u) - 0.5)
  ),
  long_tail = list(going_with(1.5), function(d, u) wavy(d) + qnorm(u) + 3 * (d$g == 2) * pmax(0, qnorm(u) - 0.5)),
  two_skews = list(going_with(1.5), function(d, u) wavy(d) + ifelse(d$g == 2, qexp(u) - 1, 1 - qexp(1 - u)))
)

# Terms are those of a smooth, uncut level, and add up on the scale of the link.
term_scales <- list(
  zeros = list(level = function(d, u) wavy(d) + of_group(d) / 2 + qnorm(u)),
  product = list(link = log, inverse = exp),
  counts = list(link = log, inverse = exp, level = function(d, u) {
    rate <- exp(wavy(d) / 2 + of_group(d) / 4)
    count <- qpois(u, rate)
    pmax(count - 0.5 + (u - ppois(count - 1, rate)) / dpois(count, rate), 0.1)
  })
)

# What each predictor adds at the first rows of a table, averaged over the others, in the order of lqr_terms.
true_terms <- function(design, scale, train, points, tau) {
  scale <- modifyList(list(level = design[[2]], link = identity, inverse = identity), as.list(scale))
  level <- function(d) scale$link(scale$level(d, rep(tau, nrow(d))))
  average <- mean(level(train))
  others <- train[rep(seq_len(40), each = nrow(train)), ]
  unlist(lapply(setdiff(names(train), "y"), function(name) {
    others[[name]] <- train[[name]]
    added <- rowMeans(matrix(level(others), nrow(train)))
    scale$inverse(average + added[seq_len(points)] - mean(added)) - scale$inverse(average)
  }))
}

# The share of true values in 95% bands of a level and of its terms, and of new rows in 90% prediction intervals.
table_coverage <- function(design, n, seeds, tau = 0.9, scale = NULL) {
  rowMeans(vapply(seeds, function(seed) {
    split <- simulated_table(design, n, seed)[[1]]
    link <- if (is.null(scale$link)) "identity" else "auto"
    fit <- localqr::lqr_fit(y ~ ., split$train, tau = tau, additive = TRUE, link = link)
    share <- function(limits, values) {
      finite(limits[c("lower", "upper")], paste("the limits at seed", seed), 2 * length(values))
      mean(limits$lower - 1e-9 <= values & values <= limits$upper + 1e-9)
    }
    new <- design[[2]](split$test, runif(nrow(split$test)))
    c(
      band = share(localqr::lqr_bands(fit, split$test), split$truth(tau)),
      terms = share(localqr::lqr_terms(fit, split$train[1:50, ]), true_terms(design, scale, split$train, 50, tau)),
      interval = share(localqr::lqr_bands(fit, split$test, 0.9, "prediction"), new)
    )
  }, numeric(3)))
}

# Smooth sums with normal noise, each with the formula that holds its truth and nothing more.
right_bases <- list(
  lines = y ~ x1 + x2 + x3 + x4,
  waves = y ~ splines::ns(x1, 4) + poly(x2, 2) + x3 + g,
  twins = y ~ splines::ns(x1, 4) + poly(x2, 2) + x3 + x4,
  confounded = y ~ splines::ns(x1, 4) + poly(x2, 2) + x3 + g
)

# The mean width of the 95% band of a level, over that of rq. Both are given only the predictors of the formula.
table_width <- function(design, formula, n, seeds, tau) {
  widths <- vapply(seeds, function(seed) {
    split <- simulated_table(design, n, seed)[[1]]
    fit <- localqr::lqr_fit(y ~ ., split$train[all.vars(formula)], tau = tau, additive = TRUE)
    ours <- localqr::lqr_bands(fit, split$test)
    theirs <- predict(quantreg::rq(formula, tau, split$train), split$test, interval = "confidence", se = "nid")
    finite(c(mean(ours$upper - ours$lower), mean(theirs[, 3] - theirs[, 2])), paste("the widths at seed", seed), 2)
  }, numeric(2))
  sum(widths[1, ]) / sum(widths[2, ])
}
