// Package adaptive is the default method. Each node runs three estimators, joined to its peers' by consensus:
//
//   - The DEKF (package pairs) finds each layer's retention curve from any guess.
//   - The DMHE's long horizon fits the soil, the crop's water use, the probes' calibration
//     and any unlogged water to months of readings. A node sends the quadratic cost of its
//     own sensor, and the sum gives the central Gauss-Newton step.
//   - The DMHE's short horizon is a Kalman filter that is linear about that solution. It takes
//     in each node's innovation as it comes, together with the model's discrepancy at the sensor.
//
// A Group works out the terms of the nodes for which it speaks. One group, the hub, sums the terms and solves
// the normal equations. All else follows from the rounds' results and the surface values, and is the same in
// every group, however the nodes are shared among them.
//
// This package holds the schedule and every exchange of messages. Its parts compute,
// each with its tuned constants in a settings.go, and each may use those above it:
//
//	observe   each node's screened readings, and the summaries of them that all nodes share
//	window    the variables, the table of learnt factors, the forcing's history and the model's runs
//	fit       the prior, the cost, the descent and its starting points, the arrival cost and the jackknife
//	balance   what the sensors show without the model: the levels that they hold, and buckets that predict them
//	track     the model at the present time, and the Kalman filter between fits
//	diagnose  errors in the log of inflow, faulty instruments and a changed soil
//	profile   the reported moisture and soil, with their intervals, and what advice needs
//
// # The objective
//
// The long horizon finds the variables x, within their bounds, that minimise the negative log posterior
//
//	(x-μ)ᵀΛ(x-μ)/2 + (yᵀAy/2 - bᵀy) + Σ_c Σ_k exp((t_k - now)/Fading) e_ck²/2S_ck.
//
// The first term is the prior, with mean μ and precision Λ (fit.Prior). The second is the arrival cost of
// moving horizon estimation [1], in the variables y that outlive the horizon. The third sums over each
// channel c and its observations k, and each node holds its own channels' part.
//
// An observation is the calibrated solution of the Richards equation under x, plus white noise, plus a
// discrepancy [2] that is a first-order Markov process. A scalar Kalman filter turns the residuals into
// independent innovations e with variances S, which is the prediction-error form of their likelihood [3].
// The model is a strong constraint: it has no process noise, and errors in the inflow are variables.
// The discrepancies' deviations and some of the prior's are found in turns with x. The descent is that of
// Levenberg and Marquardt [4], from several starts, with successive halving.
//
//	[1] Rao, Rawlings and Mayne (2003), IEEE Transactions on Automatic Control 48, 246
//	[2] Kennedy and O'Hagan (2001), Journal of the Royal Statistical Society B 63, 425
//	[3] Schweppe (1965), IEEE Transactions on Information Theory 11, 61
//	[4] Marquardt (1963), Journal of the Society for Industrial and Applied Mathematics 11, 431
//
// # Terms
//
//	tick         a part of a step, of an hour at most, with one round of innovations
//	slot         the surface values of a tick, or of several once they are old
//	probe        an instrument for moisture; that for head is a tensiometer
//	channel      one instrument of one sensor, whose value is a moisture or a scaled head
//	discrepancy  the slow part of a channel's residual, which the model cannot explain
//	deviation    a standard deviation
//	notable      the least change that matters; it makes the two kinds of value comparable
//	model error  the median deviation of the discrepancies, in notable changes
//	misfit       from 0 to 1, how far the sensors are gone by in place of the model
//	correction   a time in which the inflow differed from the log
//
// Times are seconds from the Unix epoch, lengths are metres and rates are m/s.
package adaptive
