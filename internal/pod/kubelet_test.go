package pod

import (
	"errors"
	"os"
	"slices"
	"time"

	"github.com/soilfield/soilfield/internal/must"
)

// A flaw is what is wrong with a pod template.
type flaw int

const (
	sound flaw = iota
	// missingImage never starts, crashesAtStart exits within a second, and diesSoon is ready for a moment first.
	missingImage
	crashesAtStart
	diesSoon
	// crashingSidecar runs the estimator well, but is never ready.
	crashingSidecar
	flaws
)

type template struct {
	revision int
	flaw     flaw
}

// statefulSet is what Kubernetes holds for one of the world's pods.
type statefulSet struct {
	exists bool
	// removed says that the set is being deleted, and its storage with it.
	removed bool
	// used says that an estimator has run on the storage.
	used bool

	// The rest describes the pod, which is being deleted unless stopAt is zero.
	template
	startAt, startedAt, stopAt, readySince time.Time
	crashes                                int
	// loaded is the version of the field's file that the pod runs.
	loaded int
	// wipeAt is when the storage will be lost, or zero.
	wipeAt time.Time
}

// soon returns a time up to so many seconds from now.
func (c *cluster) soon(seconds float64) time.Time {
	return time.Now().Add(time.Duration(c.rng.Float64() * seconds * float64(time.Second)))
}

// createPod makes a pod from the present template. Some cannot reach their peers at first.
func (c *cluster) createPod(i int) {
	s := &c.sets[i]
	*s = statefulSet{exists: true, used: s.used, template: c.template, startAt: c.soon(3), wipeAt: s.wipeAt}
	if c.rng.IntN(3) == 0 {
		c.darken(i, c.soon(20))
	}
}

func (c *cluster) erase(i int) {
	must.Succeed(c.t, errors.Join(os.RemoveAll(c.dirs[i]), os.Mkdir(c.dirs[i], 0o700)))
	c.sets[i].used = false
}

// kill ends a pod's process, which the kubelet starts again within so many seconds.
func (c *cluster) kill(i int, seconds float64) {
	if s := &c.sets[i]; c.pod(i) != nil {
		c.crash(i)
		s.startAt, s.readySince = c.soon(seconds), time.Time{}
	}
}

// runKubelet takes one set through a second of the work of its controller and its kubelet.
func (c *cluster) runKubelet(i int) {
	s, now := &c.sets[i], time.Now()
	switch e := c.pod(i); {
	case !s.wipeAt.IsZero():
		if now.After(s.wipeAt) {
			s.wipeAt = time.Time{}
			c.noteWipe()
			c.erase(i)
		}
	case !s.exists:
	case !s.stopAt.IsZero():
		if now.After(s.stopAt) {
			c.finishDeletion(i)
		}
	case e == nil:
		if now.After(s.startAt) && s.flaw != missingImage && c.isNamed(i) {
			c.unhang(i)
			c.start(i)
			s.used, s.startedAt, s.loaded = true, now, c.fileVersion
		}
	case s.flaw == crashesAtStart || s.flaw == diesSoon && now.Sub(s.startedAt) > minReady-2*time.Second:
		s.crashes++
		c.kill(i, 10)
	case s.loaded != c.fileVersion && c.rng.IntN(3) == 0 && c.isNamed(i) && !c.disks[i].hangs():
		s.loaded = c.fileVersion
		c.reload(i)
	case e.isFormer():
		s.readySince = time.Time{}
	case s.readySince.IsZero() && s.flaw != crashingSidecar && e.replica.Synced():
		s.readySince = now
	}
}

// isNamed reports whether the field's file names a pod, which cannot start otherwise.
func (c *cluster) isNamed(i int) bool {
	return slices.Contains(c.staying(), i) || slices.Contains(c.field.Former, c.sensors[i])
}

func (c *cluster) finishDeletion(i int) {
	s := &c.sets[i]
	c.crash(i)
	if s.removed || c.ephemeral {
		c.deletions.Add(1)
		c.erase(i)
	}
	if s.removed {
		*s = statefulSet{}
	} else {
		c.createPod(i)
	}
}
