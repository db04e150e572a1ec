package pod

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/soilfield/soilfield/internal/podapi"
	"github.com/soilfield/soilfield/internal/reading"
)

var schedules = flag.Int("schedules", 200, "how many seeded schedules of faults to run")

// One schedule in seasonEvery has half a year of readings, and the others four hours.
// Of those, one in adaptiveEvery runs Adaptive, whose steps cost ten times those of Published.
const seasonEvery, adaptiveEvery = 200, 5

// TestSchedulesOfFaults runs the real replication, rounds, store and estimator, and the operator's real
// decisions, on a simulated clock, network and Kubernetes. Each seed fixes a field and its kind of storage;
// the order and delay of its readings; the rates at which messages are dropped, repeated and delayed; a series
// of crashes, partitions, hangs, full disks and one lost volume; and rollouts, good and bad, and edits of the sensors,
// their nodes, the spares and the crop. Whichever pods are up, those that have caught up must show the undisturbed estimate.
func TestSchedulesOfFaults(t *testing.T) {
	for seed := range *schedules {
		t.Run(fmt.Sprint("seed", seed), func(t *testing.T) {
			t.Parallel()
			synctest.Test(t, func(t *testing.T) { runSchedule(t, uint64(seed)) })
		})
	}
}

func runSchedule(t *testing.T, seed uint64) {
	rng := rand.New(rand.NewPCG(seed, 0))
	field, files, season := TinySpec(t, "Published", 4), TinyRows(4, 14), seed%seasonEvery == 0
	later, files := files[len(files)-2:], files[:len(files)-2]
	if season {
		field, files = seasonSpec(t), seasonFiles(t)
	} else if seed%adaptiveEvery == 0 {
		field = TinySpec(t, "Adaptive", 4)
	}
	c := newCluster(t, field, seed, rng)
	c.setFaultRates(faultRates{
		drop: rng.Float64() * rng.Float64() * 0.1, repeat: rng.Float64() * 0.2, delay: rng.Float64() * 0.1,
		slowFetch: time.Duration(rng.Float64() * rng.Float64() * 9e9),
	})
	c.run(5*time.Second, nil)

	var senders sync.WaitGroup
	for i, file := range files {
		// Files are due every 5 s, and overtake each other.
		wait, through := time.Duration(i)*5*time.Second+time.Duration(rng.ExpFloat64()*5e9), rng.IntN(len(c.sensors))
		senders.Go(func() {
			time.Sleep(wait)
			c.send(through, file)
		})
	}
	for range 8 {
		c.run(time.Duration(rng.Float64()*20e9), func() bool {
			if !season { // There each check would cost a replay.
				c.checkEstimates()
			}
			return false
		})
		if c.strike(); rng.IntN(3) == 0 {
			c.change()
		}
	}
	c.settle(&senders)
	if season {
		// Sending it all again makes good what was refused or lost, so that the record is as long as it should be.
		c.expectAcknowledged(time.Now())
		c.send(c.staying()[0], Joined(files))
	}
	c.expectAgreement()
	c.expectAcknowledged(time.Now())
	if season {
		c.expectSeasonReached()
	} else {
		c.expectLossToBeTold()
		c.expectSurvivorsToCarryOn(later)
	}
}

// checkEstimates holds each pod that has caught up while another is missing to the undisturbed estimate of its readings.
func (c *cluster) checkEstimates() {
	for _, i := range c.up() {
		e := c.pod(i)
		if e.isFormer() || c.disks[i].hangs() {
			continue
		}
		held, progress := e.store.Summary(), e.member.Progress()
		if progress.Members == nil || len(progress.Members) == len(e.pods) || progress.Head.Step == 0 || e.pending() {
			continue
		}
		readings := c.readings(i)
		if held != e.store.Summary() || progress.Head != e.member.Progress().Head {
			continue
		}
		if got, want := Numbers(*progress.Estimate), c.undisturbed(e, readings).at[progress.Estimate.Time.Unix()]; got != want {
			c.t.Fatalf("with %v, %s estimates\n%s\nand one process\n%s\nin the state %+v", progress.Members, e.name, got, want, e.roster.State())
		}
	}
}

// expectSurvivorsToCarryOn takes down some pods, but not all. The rest must bring later rows into the
// undisturbed estimate, and the others must come back to it without solving a step.
func (c *cluster) expectSurvivorsToCarryOn(rows []string) {
	pods := c.staying()
	if len(pods) == 1 {
		return
	}
	c.rng.Shuffle(len(pods), func(i, j int) { pods[i], pods[j] = pods[j], pods[i] })
	down := pods[:1+c.rng.IntN(len(pods)-1)]
	for _, i := range down {
		c.crash(i)
	}
	c.sendAll(0, rows)
	c.expectAgreement()
	c.expectSteps(0, func() {
		for _, i := range down {
			c.start(i)
		}
	})
}

// newCluster gives the field some of its sensors to begin with, and ephemeral storage in half the schedules.
func newCluster(t *testing.T, field podapi.Field, seed uint64, rng *rand.Rand) *cluster {
	c := &cluster{rng: rng, pool: field.Spec.Sensors, ephemeral: rng.IntN(2) == 0, disturbed: map[template]int{}}
	var names []string
	for _, s := range c.pool {
		names = append(names, s.Name)
	}
	field.Spec.Sensors = c.pool[:min([]int{1, 2, 2, 2, 3, 3, 4}[rng.IntN(7)], len(c.pool))]
	names = append(names, "probe", "spare-1", standby)
	c.world, c.sets = emptyWorld(t, field, seed, names), make([]statefulSet, len(names))
	if rng.IntN(3) == 0 {
		c.regroup()
	}
	return c
}

// settle ends the faults and repairs the template. The operator must then mend the field with no help.
func (c *cluster) settle(senders *sync.WaitGroup) {
	c.setFaultRates(faultRates{})
	for i := range c.pods {
		c.mend(i)
	}
	if c.template.flaw != sound {
		c.template = template{revision: c.template.revision + 1}
	}
	var sent atomic.Bool
	go func() {
		senders.Wait()
		sent.Store(true)
	}()
	if !c.run(20*time.Minute, func() bool { return sent.Load() && c.isSettled() }) {
		for i, s := range c.sets {
			if p := c.observe(i); s.exists {
				c.t.Logf("%+v\n%+v", p, p.Report)
			}
		}
		c.t.Fatalf("the operator is stuck at %+v", c.plan)
	}
}

func (c *cluster) isSettled() bool {
	for i, s := range c.sets {
		if !s.wipeAt.IsZero() || s.exists && (s.loaded != c.fileVersion || s.template != c.template || !s.stopAt.IsZero() || c.pod(i) == nil) {
			return false
		}
	}
	return c.ready && time.Now().After(c.downUntil) && len(c.field.Former) == 0
}

func (c *cluster) noteWipe() {
	c.wipedAt, c.deletionsAtWipe = time.Now(), c.deletions.Load()
	c.wiped.Store(true)
}

// expectAcknowledged checks that every pod of the spec holds what was acknowledged up to a time. A lost
// volume may have taken a reading that had one copy, or whose other copy the operator had just deleted.
func (c *cluster) expectAcknowledged(until time.Time) {
	c.t.Helper()
	c.mu.Lock()
	acknowledged := slices.Clone(c.acknowledged)
	c.mu.Unlock()
	for _, i := range c.staying() {
		held := map[reading.Reading]bool{}
		for _, r := range c.readings(i) {
			held[r] = true
		}
		for _, ack := range acknowledged {
			mayBeLost := c.wiped.Load() && ack.sent.Before(c.wipedAt) && (ack.copies == 1 || ack.deletions < c.deletionsAtWipe)
			mayExpire := c.field.Spec.Storage != nil && ack.Time < seasonEnd.AddDate(0, 0, -seasonRetentionDays).UnixMilli()
			if !held[ack.Reading] && !mayBeLost && !mayExpire && !ack.at.After(until) {
				c.t.Fatalf("%s lacks the acknowledged reading %+v", c.sensors[i], ack)
			}
		}
	}
}

// expectLossToBeTold checks that the operator says so if the field holds fewer readings than it once did.
func (c *cluster) expectLossToBeTold() {
	if !c.run(time.Minute, func() bool { return c.audit.Lost || c.audit.Intact }) {
		c.t.Fatalf("the operator cannot tell whether readings are lost: %+v", c.audit)
	}
	if held := c.pod(c.staying()[0]).store.Summary().Count; held < c.mostReported && !c.audit.Lost {
		c.t.Fatalf("%d readings remain of %d, and the operator says %+v", held, c.mostReported, c.audit)
	}
}
