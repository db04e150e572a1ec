package rollout

import "slices"

// Plan is what to do next. It deletes at most one thing.
type Plan struct {
	// Restart is a pod to delete, so that its StatefulSet makes it anew.
	Restart string
	// Remove is a former pod to delete for good, with its storage.
	Remove string
	// Seal are the pods to seal at the next poll.
	Seal []string
	// Repair are pods that cannot tell what they hold, being broken or of the first
	// release. They get the template's image and memory in place, which keeps their storage.
	Repair []string
	// AddStandby asks for a former pod, to hold the readings of a lone pod in scratch space while that is replaced.
	AddStandby bool

	// Waits are the deletions that the rule holds up.
	Waits []Wait
	// Done says that no pod is outdated, and all are well.
	Done bool
}

// Wait is a deletion that is not cleared.
type Wait struct {
	Name string
	Why  Clearance
}

// Next returns the next step toward a field whose pods all run the present template and are in the spec.
func Next(f Field) Plan {
	var plan Plan
	plan.restart(f)
	plan.removeFormer(f)
	plan.Done = f.all(func(p Pod) bool { return p.Former || !p.Unsettled && !p.Outdated && f.isWell(p) })
	return plan
}

func (f Field) all(holds func(Pod) bool) bool {
	return !slices.ContainsFunc(f.Pods, func(p Pod) bool { return !holds(p) })
}

// restart replaces first the outdated pods that are down, since they serve nobody. Those that
// serve go one at a time, while all others are up and those already replaced have stayed well.
func (plan *Plan) restart(f Field) {
	if !f.templateWorks() {
		return
	}
	for _, p := range f.Pods {
		if !p.Present || !p.Outdated || p.Up || p.Former && p.Storage != Claim {
			continue
		}
		// A pod that is down but answers still is a copy, which its peers may need.
		if p.Storage == Claim || p.Report == nil || f.replacedAreWell() {
			if plan.tryRestart(f, p); plan.Restart != "" || len(plan.Seal) > 0 {
				return
			}
		}
	}
	p, found := f.nextServing()
	if found && f.replacedAreWell() && f.all(func(p Pod) bool { return p.Former || p.Up }) && f.MayRestart() {
		plan.tryRestart(f, p)
	}
}

// templateWorks is false while a pod of the present template is broken, so that it spreads no further.
func (f Field) templateWorks() bool {
	return f.all(func(p Pod) bool { return p.Former || p.Outdated || !p.Broken })
}

// replacedAreWell reports whether every pod is well but for those yet to be replaced. These need
// not answer, since their restart may be what mends that. A standby counts as replaced.
func (f Field) replacedAreWell() bool {
	standby := f.needsStandby()
	return f.all(func(p Pod) bool {
		return p.Former && !standby || !p.Unsettled && (p.Present && p.Outdated || f.isWell(p))
	})
}

// nextServing returns an outdated pod. One that has only just come up goes first, since it may be about to fail again.
// The others go in order, and so spares last. An idle spare would not show a template to be bad, but can take over if it is.
func (f Field) nextServing() (next Pod, found bool) {
	for _, p := range f.Pods {
		if p.Outdated && !p.Former && (!found || f.hasStayedUp(next) && !f.hasStayedUp(p)) {
			next, found = p, true
		}
	}
	return next, found
}

// needsStandby reports whether the spec has one pod, which is outdated and in scratch space.
func (f Field) needsStandby() bool {
	staying := slices.DeleteFunc(slices.Clone(f.Pods), func(p Pod) bool { return p.Former })
	return len(staying) == 1 && staying[0].Outdated && staying[0].Storage == Scratch && !staying[0].Blank
}

func (plan *Plan) tryRestart(f Field, p Pod) {
	clearance := Cleared
	if p.Storage != Claim {
		clearance = f.clearance(p)
	}
	if clearance == Cleared {
		plan.Restart = p.Name
		return
	}
	plan.AddStandby = clearance == NoPeer && f.needsStandby() && len(f.Pods) == 1
	plan.wait(f, p, clearance)
}

func (plan *Plan) removeFormer(f Field) {
	standby := f.needsStandby()
	for i, p := range f.Pods {
		if !p.Former || standby && (p.Report != nil || p.Blank && !p.Outdated) {
			continue
		}
		clearance := f.clearance(p)
		// The pod that a standby stood in for has kept its session, and may need the standby's connection.
		if (clearance == Cleared || clearance == needsSeal) && p.Report != nil && !p.Standby && f.brokerRefusesAllThatOutlast(i) {
			clearance = NoSubscriber
		}
		if p.Storage == DeletedClaim {
			clearance = Cleared // A person has given up its readings.
		}
		if clearance != Cleared {
			plan.wait(f, p, clearance)
		} else if plan.Restart == "" && plan.Remove == "" {
			plan.Remove = p.Name
		}
	}
}

// brokerRefusesAllThatOutlast reports whether the field would be left with no subscription to its broker by the
// removal of the former pod at an index, and of those before it. A former pod ends its session as it goes.
func (f Field) brokerRefusesAllThatOutlast(index int) (refused bool) {
	for i, p := range f.Pods {
		if p.Report == nil || p.Former && i <= index {
			continue
		}
		if refused = p.Report.BrokerError != ""; !refused {
			break
		}
	}
	return refused
}

// wait does what can bring a pod nearer to clearance.
func (plan *Plan) wait(f Field, p Pod, why Clearance) {
	switch {
	case why == needsSeal:
		plan.Seal, why = append(plan.Seal, p.Name), Copying
	case why == needsUpgrade:
		plan.Repair, why = append(plan.Repair, p.Name), NoAnswer
	case why == NoAnswer && p.Storage != Claim && p.Broken && p.Outdated && f.templateWorks():
		plan.Repair = append(plan.Repair, p.Name)
	}
	plan.Waits = append(plan.Waits, Wait{Name: p.Name, Why: why})
}
