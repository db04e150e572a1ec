// Package estimator estimates a soil's hydraulic parameters and its moisture at
// every depth, from sensor nodes that reach consensus with each other.
//
// Describe the field in a [Config]. Make a [Field], which runs every node in one
// process; a [Node] for each sensor with a [Link] between them; or a [Group] for each
// process that runs some of the nodes, with a [Relay] between those. Give it one
// [Input] for each step and read the [Estimate], which [Advise] turns into
// irrigation advice. A [Simulator] runs a known soil forward on the same model.
//
// The package has no clock, disk, network or global randomness: readings and peer
// messages go in, estimates and messages come out, and the same inputs give the
// same results.
//
// Lengths, depths of water and heads are in metres, rates in m/s and moistures in
// m³/m³. Depth grows downward, and head is negative in unsaturated soil.
//
// The data types are aliases of those that the methods share. Each one's comment is
// generated from its declaration. Later releases may add fields, so name the fields
// in a literal.
package estimator
