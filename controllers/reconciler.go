package controllers

import (
	"cmp"
	"context"
	"errors"
	"time"

	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"k8s.io/client-go/tools/events"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/manager"
	"sigs.k8s.io/controller-runtime/pkg/reconcile"

	"github.com/soilfield/soilfield/api/v1alpha1"
	"github.com/soilfield/soilfield/controllers/internal/children"
	"github.com/soilfield/soilfield/controllers/internal/podconn"
	"github.com/soilfield/soilfield/internal/rollout"
	"github.com/soilfield/soilfield/internal/weather/service"
)

type reconciler struct {
	client client.Client
	// api reads past the cache, which holds no object that the operator did not label.
	api client.Reader
	// marked holds the Secrets that users have marked for fields to use.
	marked   client.Reader
	recorder events.EventRecorder

	settings       children.Settings
	statusInterval time.Duration
	minReady       time.Duration

	authority *authorityStore
	poller    *poller
	courier   *courier
	restarts  *restartPermits
	memories  *memories
}

func newReconciler(ctx context.Context, mgr manager.Manager, marked client.Reader, settings children.Settings, weather *service.Service, opts Options) *reconciler {
	authority := &authorityStore{reader: mgr.GetAPIReader(), writer: mgr.GetClient(), namespace: opts.Namespace}
	pods := podCaller{authority, podconn.NewPool(ctx, podconn.Limit())}
	return &reconciler{
		client: mgr.GetClient(), api: mgr.GetAPIReader(), marked: marked, recorder: mgr.GetEventRecorder(children.Manager),
		settings: settings, statusInterval: opts.StatusInterval, minReady: cmp.Or(opts.MinReady, defaultMinReady),
		authority: authority, poller: newPoller(ctx, pods.ask), restarts: &restartPermits{limit: opts.MaxRestartingFields},
		courier: newCourier(ctx, weather, pods.deliver), memories: &memories{byField: map[client.ObjectKey]*memory{}},
	}
}

// A pass is one reconciliation of one field.
type pass struct {
	*reconciler
	*memory
	field *v1alpha1.SoilField
	build children.Builder
	now   time.Time

	// changed says that the pass has written a child, so that the cache is behind.
	changed bool
	// delay is something that keeps the field from Ready, but holds up nothing else.
	delay  *obstacle
	plan   rollout.Plan
	ledger ledger
	// weatherError is why the field gets no fresh weather from the service.
	weatherError string
	// next is the time until the next pass, unless the end of a poll calls for one sooner.
	next time.Duration
}

// Reconcile brings a field's objects to its spec, and its status to what its pods last reported.
// It never waits for a pod: the poller asks them apart from it, and then calls for another pass.
func (r *reconciler) Reconcile(ctx context.Context, request reconcile.Request) (reconcile.Result, error) {
	field := &v1alpha1.SoilField{}
	if err := r.client.Get(ctx, request.NamespacedName, field); err != nil || field.DeletionTimestamp != nil {
		r.memories.forget(request.NamespacedName)
		r.restarts.release(request.NamespacedName)
		return reconcile.Result{}, client.IgnoreNotFound(err)
	}
	p := r.begin(field)
	err := p.auditChildren(ctx)
	if apierrors.IsConflict(err) {
		return reconcile.Result{RequeueAfter: time.Second}, nil
	}
	blocked, err := classify(err)

	nodes, observeErr := p.observe(ctx)
	if observeErr != nil {
		return reconcile.Result{}, observeErr
	}
	lossErr := p.checkForLoss(ctx, nodes)
	if apierrors.IsConflict(lossErr) {
		return reconcile.Result{RequeueAfter: time.Second}, nil
	}
	if blocked == nil {
		err = p.rollOut(ctx, nodes)
		blocked = p.readiness(nodes)
	}
	blocked = p.escalate(ctx, blocked)
	p.poll(nodes, blocked == nil)
	p.weatherError = p.courier.sendWeather(field, &p.weather, staying(nodes), p.now)

	if err = errors.Join(err, lossErr, p.refreshFiles(ctx, nodes), p.writeStatus(ctx, nodes, blocked)); err != nil {
		return reconcile.Result{}, err
	}
	return reconcile.Result{RequeueAfter: p.next}, nil
}

// classify turns an error into what status shows of it, and returns the error too if it calls for a retry.
func classify(err error) (*obstacle, error) {
	if err == nil {
		return nil, nil
	}
	if known, ok := errors.AsType[*obstacle](err); ok {
		return known, nil
	}
	return await(reasonRetrying, "%v", err), err
}

func (r *reconciler) begin(field *v1alpha1.SoilField) *pass {
	return &pass{
		reconciler: r, memory: r.memories.of(field), field: field, build: children.Builder{Settings: r.settings, Field: field},
		now: time.Now(), next: authorityReload + 2*r.statusInterval,
	}
}

// again asks for another pass within d.
func (p *pass) again(d time.Duration) { p.next = min(p.next, max(d, 10*time.Millisecond)) }

func (p *pass) key(name string) client.ObjectKey {
	return client.ObjectKey{Namespace: p.field.Namespace, Name: name}
}

// list reads the field's pods, StatefulSets or claims from the cache.
func (p *pass) list(ctx context.Context, into client.ObjectList) error {
	return p.client.List(ctx, into, client.InNamespace(p.field.Namespace), client.MatchingFields{byField: p.field.Name})
}
