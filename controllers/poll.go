package controllers

import (
	"maps"
	"net"
	"slices"
	"strconv"
	"sync"
	"time"

	"k8s.io/apimachinery/pkg/types"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/soilfield/soilfield/internal/podapi"
)

// An answer is what a pod last said, or why it does not say.
type answer struct {
	report *podapi.Report
	// tag lets the pod say that its report is unchanged, without sending it.
	tag     string
	failure string
	// sealedAt is when the poll began, if it asked the pod to seal itself.
	sealedAt time.Time
}

// latestReport returns nil if the last poll failed, though report then holds the one before.
func (a answer) latestReport() *podapi.Report {
	if a.failure != "" {
		return nil
	}
	return a.report
}

// question says whom to ask, and of what.
type question struct {
	generation int64
	addresses  map[types.UID]string // by pod
	// seal holds the pods that are to seal themselves.
	seal []types.UID
	// until is the time up to which the pods count their readings. A change of it can wait for the next poll.
	until time.Time
	// quietUntil is the time before which answers that are as they were call for no pass.
	quietUntil time.Time
}

// answers holds a field's last poll. The poller and the field's passes share it.
type answers struct {
	mu       sync.Mutex
	byPod    map[types.UID]answer // replaced, never changed
	asked    question
	since    time.Time // when the question last changed
	finished time.Time
	timer    *time.Timer // of the poll that is due or under way
	slow     bool        // whether the last poll timed out
	// quietUntil and interval are those of the last pass. They let a poll without news set the time of the next itself.
	quietUntil time.Time
	interval   time.Duration
	run        func(slow bool)

	estimates podapi.Estimates
}

// latest returns nil before the first poll has finished.
func (a *answers) latest() map[types.UID]answer {
	a.mu.Lock()
	defer a.mu.Unlock()
	return a.byPod
}

// poll has the pods asked for their reports, once that is due.
func (p *pass) poll(nodes []node, ready bool) {
	q := question{generation: p.field.Generation, addresses: map[types.UID]string{}, until: expectedRecord(p.field).Newest}
	hurry := !ready
	for _, n := range nodes {
		if n.running() {
			q.addresses[n.pod.UID] = net.JoinHostPort(n.pod.Status.PodIP, strconv.Itoa(int(peerPort(n.pod))))
			if slices.Contains(p.plan.Seal, n.name) {
				q.seal = append(q.seal, n.pod.UID)
			}
		}
		hurry = hurry || n.failure != "" || n.report != nil && n.report.CatchingUp
	}
	if !hurry {
		q.quietUntil = p.quietUntil(nodes)
	}
	key, uid, poller, into := client.ObjectKeyFromObject(p.field), p.field.UID, p.poller, &p.answers
	if !into.schedule(q, hurry, p.statusInterval, p.now, func(slow bool) { poller.run(key, uid, q, slow, into) }) {
		p.again(min(startPatience, p.statusInterval))
	}
}

// schedule sets the time of the next poll, and reports whether there will be one. Its end calls for a pass,
// unless the field is quiet and no pod has news. A field in a hurry is asked soon after a change, and less often as the change recedes.
func (a *answers) schedule(q question, hurry bool, interval time.Duration, now time.Time, run func(slow bool)) bool {
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.timer != nil && !a.timer.Stop() {
		a.quietUntil = time.Time{} // One is under way, and may be asking an outdated question.
		return true
	}
	a.timer = nil
	if len(q.addresses) == 0 {
		return false
	}
	if q.generation != a.asked.generation || !maps.Equal(q.addresses, a.asked.addresses) || !slices.Equal(q.seal, a.asked.seal) {
		a.asked, a.since, a.finished = q, now, time.Time{}
	}
	if hurry {
		interval = min(interval, max(time.Second, a.finished.Sub(a.since)/3))
	}
	a.quietUntil, a.interval, a.run = q.quietUntil, interval, run
	a.arm(now)
	return true
}

// arm starts the timer of the next poll. The caller holds the lock.
func (a *answers) arm(now time.Time) {
	run, slow := a.run, a.slow
	a.timer = time.AfterFunc(max(0, a.finished.Add(a.interval).Sub(now)), func() { run(slow) })
}

// record keeps a pod's report through one failure, so that a lost packet does not show in status.
// It reports whether the poll calls for a pass. If not, it has set the time of the next poll.
func (a *answers) record(got map[types.UID]answer, slow bool, now time.Time) (news bool) {
	a.mu.Lock()
	defer a.mu.Unlock()
	for pod, latest := range got {
		if before := a.byPod[pod]; latest.report == nil && before.failure == "" {
			got[pod] = answer{report: before.report, tag: before.tag, failure: latest.failure}
		}
	}
	news = !now.Before(a.quietUntil) || !maps.Equal(got, a.byPod)
	a.byPod, a.finished, a.timer, a.slow = got, now, nil, slow
	if !news {
		a.arm(now)
	}
	return news
}
