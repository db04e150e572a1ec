package pod

import (
	"errors"
	"os"
	"slices"
	"sync/atomic"
	"time"

	"github.com/soilfield/soilfield/api/v1alpha1"
	"github.com/soilfield/soilfield/internal/must"
)

// snag is a place at which a pod's work can be made to hang.
type snag struct {
	// released is nil while work may pass.
	released atomic.Pointer[chan struct{}]
}

func (s *snag) hang() { s.released.CompareAndSwap(nil, new(make(chan struct{}))) }

func (s *snag) release() {
	if released := s.released.Swap(nil); released != nil {
		close(*released)
	}
}

func (s *snag) hangs() bool { return s.released.Load() != nil }

func (s *snag) pass() {
	if released := s.released.Load(); released != nil {
		<-*released
	}
}

// disk may hang, or have no room for a store's file to grow.
type disk struct {
	snag
	full atomic.Bool
}

func (d *disk) maxBytes() int {
	if d.pass(); d.full.Load() {
		return 1
	}
	return 0
}

// wipe loses a pod's volume.
func (w *world) wipe(i int) {
	w.crash(i)
	must.Succeed(w.t, errors.Join(os.RemoveAll(w.dirs[i]), os.Mkdir(w.dirs[i], 0o700)))
}

func (w *world) unhang(i int) {
	w.disks[i].release()
	w.solvers[i].release()
}

// mend ends a pod's faults, but does not start it.
func (w *world) mend(i int) {
	w.isolate(i, false)
	w.unhang(i)
	w.disks[i].full.Store(false)
}

// heal ends all faults, and starts the pods that are down.
func (w *world) heal() {
	w.setFaultRates(faultRates{})
	for i := range w.pods {
		w.mend(i)
		w.start(i)
	}
}

// strike brings about one fault, or ends those of one pod.
func (c *cluster) strike() {
	staying := c.staying()
	i, j := c.rng.IntN(len(c.pods)), staying[c.rng.IntN(len(staying))]
	if !c.sets[i].exists {
		i = staying[c.rng.IntN(len(staying))]
	}
	switch c.rng.IntN(15) {
	case 0:
		c.kill(i, 60)
	case 1:
		c.kill(i, 0)
	case 2:
		// Only the loss of one volume is promised to be harmless. It waits for the acknowledgements under way.
		if !c.wipeDue {
			c.kill(i, 0)
			c.wipeDue, c.sets[i].wipeAt = true, time.Now().Add(15*time.Second)
		}
	case 3:
		c.disks[i].full.Store(true)
	case 4:
		c.isolate(i, true)
	case 5:
		c.sever(i, j, true)
	case 6:
		for a := range c.pods {
			for b := range c.pods {
				c.sever(a, b, a <= i != (b <= i))
			}
		}
	case 7:
		c.disks[i].hang()
	case 8:
		c.solvers[i].hang()
	case 9:
		c.kill(i, 0)
		c.disks[i].full.Store(true)
	case 10:
		c.downUntil = c.soon(30)
	default:
		c.mend(i)
	}
}

// change is something that a user does: a rollout, good or bad, or an edit of the sensors, their pods or the crop.
func (c *cluster) change() {
	sensors := slices.Clone(c.field.Spec.Sensors)
	unused := slices.DeleteFunc(slices.Clone(c.pool), func(s v1alpha1.Sensor) bool {
		return slices.ContainsFunc(sensors, func(used v1alpha1.Sensor) bool { return used.Name == s.Name })
	})
	at := c.rng.IntN(len(sensors))
	switch kind := c.rng.IntN(10); {
	case kind < 2:
		c.template = template{c.template.revision + 1, 1 + flaw(c.rng.IntN(int(flaws-1)))}
		return
	case kind == 2 && len(unused) > 0:
		sensors = append(sensors, unused[0])
	case kind == 3 && len(sensors) > 1:
		sensors = slices.Delete(sensors, at, at+1)
	case kind == 4 && len(unused) > 0:
		sensors = append(sensors[at+1:], unused[0])
	case kind == 5:
		slices.Reverse(sensors)
	case kind == 6:
		c.regroup()
		sensors = c.field.Spec.Sensors
	case kind == 7 && c.field.Spec.Storage == nil:
		c.field.Spec.Crop = tinyCrop(0, float64(c.rng.IntN(3))/2)
	default:
		c.template = template{revision: c.template.revision + 1}
		return
	}
	c.field.Spec.Sensors = sensors
	clear(c.disturbed) // The pod that a bad rollout stopped at may be the one to go.
	c.field.Generation++
	c.fileVersion++
}

// regroup puts some of the sensors on one node, and gives the field a spare or none.
func (c *cluster) regroup() {
	spec := &c.field.Spec
	spec.Sensors, spec.Pods = slices.Clone(spec.Sensors), &v1alpha1.Pods{Spares: c.rng.Int32N(2)}
	for i := range spec.Sensors {
		spec.Sensors[i].Node = []string{"", "probe", "probe"}[c.rng.IntN(3)]
	}
}
