# Writes designs.csv, which is simulated, and R's type II tests of it as designs_tests.csv.
# Run it from this folder. It needs the package car.
set.seed(1)
trial <- function(design, tanks, sexes = "both") {
  tanks$Tank <- seq_len(nrow(tanks))
  tanks$luck <- rnorm(nrow(tanks), 0, 0.05)
  rows <- merge(tanks, data.frame(Sex = sexes))
  rows$start <- round(20 * exp(rnorm(nrow(rows), 0, 0.15)), 2)
  gain <- 0.08 * (rows$Diet == "B") - 0.1 * (rows$Density == "high") + 0.06 * (rows$Sex == "male")
  noise <- rows$luck + 0.04 * rows$Block + rnorm(nrow(rows), 0, 0.02)
  rows$end <- round(30 * rows$start^0.7 * exp(gain + noise), 1)
  cbind(design, rows[c("Tank", "Diet", "Density", "Block", "Sex", "start", "end")])
}
diets <- c("A", "B", "C")
two <- expand.grid(Diet = diets, Density = c("high", "low"), Block = 1, copy = 1:3)
blocks <- expand.grid(Diet = diets, Density = "low", Block = 1:5, copy = 1)
one <- expand.grid(Diet = diets, Density = "low", Block = 1, copy = 1:4)
sexes <- c("female", "male")
all <- rbind(
  trial("factorial", two), trial("factorial, unbalanced", two[-c(1, 5, 7), ]),
  trial("factorial, empty cell", two[-c(1, 7, 13), ]),
  trial("block", blocks), trial("block, unbalanced", blocks[-c(2, 9), ]),
  trial("split plot", one, sexes), trial("split plot, unbalanced", one[-c(1, 4, 5), ], sexes)
)
tests <- function(design, formula, rows) {
  fit <- lm(formula, rows)
  table <- suppressMessages(car::Anova(fit, type = 2))
  table <- table[grepl("Diet|Density|Sex", rownames(table)) & table$Df > 0, ]
  data.frame(design, term = rownames(table), F = table$F, df = table$Df,
             df_error = df.residual(fit), p = table$`Pr(>F)`)
}
found <- lapply(split(all, all$design), function(rows) {
  design <- rows$design[1]
  rows <- transform(rows, x = log(start), y = log(end))
  if (startsWith(design, "factorial")) return(tests(design, y ~ x + Diet * Density, rows))
  if (startsWith(design, "block")) return(tests(design, y ~ x + factor(Block) + Diet, rows))
  tanks <- aggregate(cbind(x, y) ~ Tank + Diet, rows, mean)
  rbind(tests(design, y ~ x + Diet, tanks), tests(design, y ~ x + factor(Tank) + Diet * Sex, rows))
})
write.csv(all, "designs.csv", row.names = FALSE, quote = 1)
write.csv(do.call(rbind, found), "designs_tests.csv", row.names = FALSE)
