//go:build e2e && scale

// Package scale measures the operator under many fields, against a real API server with stand-in estimators.
package scale

import (
	"context"
	"flag"
	"fmt"
	"slices"
	"sync"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"
	"k8s.io/apimachinery/pkg/api/meta"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	toolscache "k8s.io/client-go/tools/cache"
	"sigs.k8s.io/controller-runtime/pkg/cache"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/soilfield/soilfield/api/v1alpha1"
	"github.com/soilfield/soilfield/internal/podapi"
	"github.com/soilfield/soilfield/test/internal/rig"
)

var (
	fields = flag.Int("fields", targetFields, "how many fields to run")
	alone  = flag.Bool("alone", false, "skip the run with a tenth of the fields, and so the check of how the time to settle grows")
	rest   = flag.Duration("idle", 2*interval, "how long to measure the idle operator; 10m takes in an audit of every field")
)

const (
	interval  = 30 * time.Second // the operator's default
	cpuMetric = "process_cpu_seconds_total"
)

// The targets for the operator. With more fields than targetFields, they grow in proportion.
const (
	targetFields     = 1000
	targetMillicores = 60
	targetMiB        = 150
)

func TestScale(t *testing.T) {
	cluster, err := rig.Start()
	t.Cleanup(func() { must(t, cluster.Stop()) })
	must(t, err)

	var smallTime time.Duration
	if !*alone {
		small := newEstate(t, cluster, "small")
		smallTime = small.grow(*fields / 10)
		small.idle()
		small.operator.Stop()
	}

	large := newEstate(t, cluster, "large")
	if largeTime := large.grow(*fields); !*alone {
		atMost(t, "time to settle, large over small", largeTime.Seconds()/smallTime.Seconds(), 12)
	}
	large.idle()
	large.crowd(2 * targetFields)
	undisturbed := large.newsDelay(0, 1)
	beside := large.newsDelay(min(*fields, targetFields)/10, 2)
	// A poll that waited for one unreachable pod would add its timeout of 5 s.
	atMost(t, "delay that unreachable fields add to the others' status, s", (beside - undisturbed).Seconds(), 2.5)
	atMost(t, "peak memory, MiB", large.operator.PeakMiB(), large.allowance(targetMiB))
	large.restart()
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func atMost(t *testing.T, what string, got, target float64) {
	t.Helper()
	if t.Logf("%s: %.1f (target: at most %g)", what, got, target); got > target {
		t.Errorf("%s misses its target", what)
	}
}

// An estate is a namespace of four-sensor fields with an operator of its own.
type estate struct {
	t         *testing.T
	cluster   *rig.Cluster
	namespace string
	operator  *rig.Operator
	fields    int

	mu     sync.Mutex
	status map[string]v1alpha1.SoilFieldStatus
}

func newEstate(t *testing.T, cluster *rig.Cluster, namespace string) *estate {
	e := &estate{t: t, cluster: cluster, namespace: namespace, status: map[string]v1alpha1.SoilFieldStatus{}}
	must(t, cluster.CreateNamespace(t.Context(), namespace))
	e.watch(t.Context())
	e.startOperator()
	return e
}

// allowance scales a target for targetFields to a larger estate.
func (e *estate) allowance(target float64) float64 {
	return target * max(1, float64(e.fields)/targetFields)
}

func (e *estate) startOperator() {
	e.operator = e.cluster.StartOperator(e.t, "--namespaces="+e.namespace)
	e.await("the operator runs", func() bool { return e.operator.Metric("controller_runtime_max_concurrent_reconciles") > 0 })
}

// watch follows status without listing, which would load the API server more than the operator does.
func (e *estate) watch(ctx context.Context) {
	fields, err := cache.New(e.cluster.Config, cache.Options{DefaultNamespaces: map[string]cache.Config{e.namespace: {}}})
	must(e.t, err)
	informer, err := fields.GetInformer(ctx, &v1alpha1.SoilField{})
	must(e.t, err)
	note := func(object any) {
		e.mu.Lock()
		defer e.mu.Unlock()
		field := object.(*v1alpha1.SoilField)
		e.status[field.Name] = field.Status
	}
	_, err = informer.AddEventHandler(toolscache.ResourceEventHandlerFuncs{AddFunc: note, UpdateFunc: func(_, now any) { note(now) }})
	must(e.t, err)
	go func() { _ = fields.Start(ctx) }()
}

func (e *estate) count(holds func(v1alpha1.SoilFieldStatus) bool) (n int) {
	e.mu.Lock()
	defer e.mu.Unlock()
	for _, status := range e.status {
		if holds(status) {
			n++
		}
	}
	return n
}

func (e *estate) await(what string, done func() bool) {
	for deadline := time.Now().Add(time.Duration(e.allowance(40)) * time.Minute); !done(); time.Sleep(100 * time.Millisecond) {
		if time.Now().After(deadline) {
			e.t.Fatal("gave up waiting until", what)
		}
	}
}

func (e *estate) inParallel(n int, do func(i int) error) {
	var group errgroup.Group
	group.SetLimit(8)
	for i := range n {
		group.Go(func() error { return do(i) })
	}
	must(e.t, group.Wait())
}

func name(i int) string { return fmt.Sprintf("field-%04d", i) }

func ready(status v1alpha1.SoilFieldStatus) bool {
	return meta.IsStatusConditionTrue(status.Conditions, v1alpha1.ConditionReady)
}

// grow creates fields all at once, and returns the time until all are Ready.
func (e *estate) grow(fields int) time.Duration {
	e.fields = fields
	start := time.Now()
	e.inParallel(fields, func(i int) error {
		return e.cluster.Client.Create(e.t.Context(), rig.NewField(e.namespace, name(i), 4))
	})
	e.await("all fields are ready", func() bool { return e.count(ready) == fields })
	took := time.Since(start)
	e.t.Logf("%d fields: ready after %.1f s, %.1f s of the operator's CPU and %d writes; %.0f MiB at peak",
		fields, took.Seconds(), e.operator.Metric(cpuMetric), len(e.writes(start)), e.operator.PeakMiB())
	return took
}

func (e *estate) writes(since time.Time) []rig.Write {
	writes, err := e.cluster.Writes(e.namespace, since)
	must(e.t, err)
	return writes
}

// idle watches a time in which no reading arrives. Its first interval is measured apart, since it has the poll
// in which the last fields' pods first count their readings against the record, which changes their reports.
func (e *estate) idle() {
	time.Sleep(5 * time.Second) // for the events of the last fields to become ready
	start := time.Now()
	first, later := e.millicores(interval), e.millicores(*rest)
	e.t.Logf("%d fields, idle: %.0f millicores in the first interval, %.0f MiB at peak, %.0f open files",
		e.fields, first, e.operator.PeakMiB(), e.operator.Metric("process_open_fds"))
	atMost(e.t, "CPU when idle, millicores", later, e.allowance(targetMillicores))
	atMost(e.t, "writes when idle", float64(len(e.writes(start))), 0)
}

// millicores waits for a while, and returns the CPU that the operator used in it.
func (e *estate) millicores(while time.Duration) float64 {
	start, cpu := time.Now(), e.operator.Metric(cpuMetric)
	time.Sleep(while)
	return 1000 * (e.operator.Metric(cpuMetric) - cpu) / time.Since(start).Seconds()
}

// crowd adds Secrets and pods that are no field's.
func (e *estate) crowd(pairs int) {
	before := e.operator.PeakMiB()
	e.inParallel(pairs, func(i int) error {
		return e.cluster.CreateStrangers(e.t.Context(), metav1.ObjectMeta{Namespace: e.namespace, Name: fmt.Sprint("stranger-", i)}, 10_000)
	})
	e.t.Logf("%d unrelated Secrets and as many pods: the peak goes from %.0f to %.0f MiB", pairs, before, e.operator.PeakMiB())
}

// newsDelay silences the first fields' pods and gives all others something new to report. It
// returns the time until status shows that for every one of them.
func (e *estate) newsDelay(unreachable int, news int64) time.Duration {
	start, cpu := time.Now(), e.operator.Metric(cpuMetric)
	for i := range e.fields {
		e.cluster.Behave(client.ObjectKey{Namespace: e.namespace, Name: name(i)}, func(r *podapi.Report) bool {
			r.Readings.Stored = news
			return i >= unreachable
		})
	}
	told := func(s v1alpha1.SoilFieldStatus) bool { return s.Readings != nil && s.Readings.Stored == news }
	e.await("status shows the news", func() bool { return e.count(told) == e.fields-unreachable })
	took := time.Since(start)
	e.t.Logf("with %d fields unreachable, the status of all others is current after %.1f s, at %.0f millicores",
		unreachable, took.Seconds(), 1000*(e.operator.Metric(cpuMetric)-cpu)/took.Seconds())
	e.await("status shows who is unreachable", func() bool { return e.count(ready) == e.fields-unreachable })
	return took
}

// restart measures an operator that finds all its fields at once.
func (e *estate) restart() {
	for i := range e.fields {
		e.cluster.Behave(client.ObjectKey{Namespace: e.namespace, Name: name(i)}, func(r *podapi.Report) bool {
			r.Readings.Stored = -1
			return true
		})
	}
	e.operator.Stop()
	start := time.Now()
	e.startOperator()
	told := func(s v1alpha1.SoilFieldStatus) bool { return ready(s) && s.Readings.Stored == -1 }
	e.await("status shows the news", func() bool { return e.count(told) == e.fields })
	e.t.Logf("after a restart, every status is current in %.1f s", time.Since(start).Seconds())
	children := slices.DeleteFunc(e.writes(start), func(w rig.Write) bool {
		return w.ObjectRef.Resource == "soilfields" || w.ObjectRef.Resource == "events"
	})
	atMost(e.t, "writes of children after a restart", float64(len(children)), 0)
	atMost(e.t, "peak memory after a restart, MiB", e.operator.PeakMiB(), e.allowance(targetMiB))
}
