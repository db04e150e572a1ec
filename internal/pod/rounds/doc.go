// Package rounds takes a field's pods through the estimator's steps together.
//
// The leading pod's Coordinator cuts the readings into steps. It finds the latest checkpoint that any
// member holds and that the readings still bear out, and has it copied to the members that lack it. It then
// opens a run: consecutive steps in which each sensor has one worker. That is its own pod if that can work,
// and otherwise the hub, which is the worker that sums the others' terms. The coordinator hands the workers
// their inputs and relays their rounds. Any failure ends the run, and the next starts without the silent pod.
//
// Nothing else is agreed, because a checkpoint describes itself: its position holds digests of every input
// and every round that led to it. A late reading or an edit makes later checkpoints stop matching, which rewinds
// the field. A checkpoint is that of the whole field, and does not depend on who worked for which sensor.
//
// A member is in one of these states:
//
//   - Resting: it is in no run, and has no estimator in memory.
//   - Copying: it is in a run in which it has no sensors. A Copy turn brings it history or a checkpoint.
//   - Working: it is in a run with sensors, and waits for steps, a round or a round's result. Begin abandons
//     the work since the last checkpoint, and so does a failure. It rests after the step that is Last.
//   - Closed: the spec has changed. It answers nothing and saves nothing.
//
// A coordinator is idle while its pod does not lead or has not synced its readings. Otherwise it is
// settled, when all members hold and show the last closed step, or has a copy or a run due or under way.
//
// The invariants are these:
//
//  1. Checkpoints at the same position have taken the same inputs and rounds, and so agree to the last bit.
//  2. A member takes a run's turns in order and once each. A repeated turn gets the same answer, and any other is refused.
//  3. After each turn all workers have made the same move, or the run ends.
//  4. The checkpoints that a pod stores, and its history up to the last of them, are of one lineage and have no gap.
//  5. The estimate that a member shows goes back in time only at the end of a replay, or if its pod restarts during one.
package rounds
