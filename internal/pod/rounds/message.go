package rounds

import (
	"context"

	"github.com/soilfield/soilfield/estimator"
	"github.com/soilfield/soilfield/internal/pod/store"
)

// Request is what a coordinator asks of a member: exactly one pointer is set.
// Every request may be lost, repeated or overtaken without harm.
type Request struct {
	Checkpoints *Checkpoints
	Lend        *Lend
	Turn        *Turn
}

// Response answers a Request.
type Response struct {
	Holdings Holdings
	Copy     *Copy
	Move     Move
}

// Caller delivers a request to the member in a pod.
type Caller func(ctx context.Context, to string, req Request) (Response, error)

// Checkpoints asks a member for its Holdings.
type Checkpoints struct {
	Model uint64
	// Members names the pods that take part under the coordinator.
	Members []string
}

// Holdings are the positions from which a member can resume.
type Holdings struct {
	// Stored are those on its disk, oldest first.
	Stored []store.Position
	// Full says that it cannot store another. Unstored is then the one that it has in memory, or zero.
	Full     bool
	Unstored store.Position
	// Head is the position of the estimate that it shows.
	Head store.Position
}

// Lend asks a member for the next Copy on the way to one of its checkpoints.
type Lend struct {
	To store.Position
	// After is the time of the last estimate that the borrower has, in Unix seconds.
	After int64
	// NoHistory asks for the checkpoint alone.
	NoHistory bool
}

// Copy is a page of history. The last one before a checkpoint comes with its Position and State.
type Copy struct {
	History  store.History
	Position store.Position
	State    []byte
	// Gap says that history was left out, so that the checkpoint is not to be stored.
	Gap bool
}

// Turn moves a member one turn through a run, and asks for its Move. At most one of Begin,
// Copy, Steps, Round and Result is set.
type Turn struct {
	// Run is random, and Number counts the member's turns in it from zero.
	Run, Number uint64

	Begin *Begin
	Copy  *Copy
	Steps []Step
	// Round holds the messages by sensor, but for the member's own. Where a result is wanted, only the hub gets it.
	Round [][]float64
	// Result is what the hub made of a round.
	Result []float64
}

// Begin opens a run.
type Begin struct {
	// Spec must be the member's Setup.Spec.
	Spec uint64
	// Sensors are those for which the member works. With none, it takes copies.
	Sensors []int
	// From is a checkpoint that the member holds, or zero to start afresh.
	From store.Position
	// Origin is the step at which the field began to catch up, and Target the latest that has closed.
	Origin, Target int64
}

// Step is one step for a worker to take.
type Step struct {
	Input estimator.Input
	// Inputs is the digest of the inputs up to and including this step's.
	Inputs uint64
	// Last says that the run ends with this step.
	Last bool
}

// Want is what a worker waits for.
type Want uint8

const (
	wantsSteps Want = iota
	wantsRound
	wantsResult
)

// Move is a member's answer to a Turn.
type Move struct {
	Wants Want
	// Messages are for the next round, in the order of Begin.Sensors.
	Messages [][]float64
	// Result is the hub's answer to a Round.
	Result []float64
	// At is the position after the last step that the member finished.
	At store.Position
}
