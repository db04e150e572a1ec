// Package controllers is the SoilField operator: it gives each field its pods, and writes their estimate to its status.
package controllers

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/meta"
	"k8s.io/apimachinery/pkg/labels"
	"k8s.io/apimachinery/pkg/runtime"
	"k8s.io/apimachinery/pkg/runtime/schema"
	clientgoscheme "k8s.io/client-go/kubernetes/scheme"
	"k8s.io/client-go/rest"
	"sigs.k8s.io/controller-runtime/pkg/healthz"
	"sigs.k8s.io/controller-runtime/pkg/manager"
	"sigs.k8s.io/controller-runtime/pkg/metrics"
	metricsserver "sigs.k8s.io/controller-runtime/pkg/metrics/server"

	"github.com/soilfield/soilfield/api/v1alpha1"
	"github.com/soilfield/soilfield/controllers/internal/children"
	"github.com/soilfield/soilfield/internal/weather/service"
)

// +kubebuilder:rbac:groups=soilfield.dev,resources=soilfields,verbs=list;watch;patch
// +kubebuilder:rbac:groups=soilfield.dev,resources=soilfields/status,verbs=update
// +kubebuilder:rbac:groups="",resources=configmaps;secrets;services;persistentvolumeclaims,verbs=get;list;watch;create;patch;delete
// +kubebuilder:rbac:groups="",resources=pods,verbs=list;watch;patch;delete
// +kubebuilder:rbac:groups="",resources=pods/resize,verbs=patch
// +kubebuilder:rbac:groups="",resources=events,verbs=list
// +kubebuilder:rbac:groups=apps,resources=statefulsets,verbs=get;list;watch;create;patch;delete
// +kubebuilder:rbac:groups=policy,resources=poddisruptionbudgets,verbs=get;list;watch;create;patch;delete
// +kubebuilder:rbac:groups=networking.k8s.io,resources=networkpolicies,verbs=get;list;watch;create;patch;delete
// +kubebuilder:rbac:groups=events.k8s.io,resources=events,verbs=create;patch
// +kubebuilder:rbac:groups="",namespace=system,resources=secrets,verbs=create
// +kubebuilder:rbac:groups="",namespace=system,resources=secrets,resourceNames=soilfield-ca,verbs=get;update
// +kubebuilder:rbac:groups="";events.k8s.io,namespace=system,resources=events,verbs=create;patch
// +kubebuilder:rbac:groups=coordination.k8s.io,namespace=system,resources=leases,verbs=get;create;update

// defaultMinReady outlasts a pod's first checks of its store, its peers and its broker.
const defaultMinReady = 30 * time.Second

// Options are the operator's settings.
type Options struct {
	// Namespace is the operator's own. It holds the certificate authority and the leader's lease.
	Namespace string
	// Namespaces limits the operator to the fields in these. Empty means all.
	Namespaces []string
	// ShardSelector limits the operator to the fields whose labels it selects. Empty means all.
	ShardSelector string

	// Image, ImagePullPolicy and ImagePullSecrets are those of the estimator pods.
	Image            string
	ImagePullPolicy  string
	ImagePullSecrets []string
	// RunAsUser is the estimator pods' user and group. Zero leaves them to the platform, as OpenShift always does.
	RunAsUser int64

	// StatusInterval is the time between requests for a field's estimate, and the least
	// time between writes of its status unless a condition changes.
	StatusInterval time.Duration
	// MaxRestartingFields is how many fields may be restarting their pods at once.
	MaxRestartingFields int
	// MinReady is how long a replaced pod must stay well before its field's next one is replaced. Zero means 30 s.
	MinReady time.Duration

	// WeatherURL is an Open-Meteo server's, and WeatherKey the key that it may ask for. With no URL there
	// is no weather service.
	WeatherURL, WeatherKey string
	// WeatherCallsPerDay bounds the use of that server, as it counts calls. Zero suits Open-Meteo's free service.
	WeatherCallsPerDay int

	// LeaderElectionID names the lease. Empty turns leader election off.
	LeaderElectionID string
	// MetricsAddress and ProbeAddress are where to listen. "0" turns either off.
	MetricsAddress, ProbeAddress string
}

func (o *Options) check() error {
	switch policy := corev1.PullPolicy(o.ImagePullPolicy); {
	case o.Namespace == "":
		return errors.New("the operator's own namespace is not set")
	case o.Image == "":
		return errors.New("the estimator image is not set")
	case policy != corev1.PullAlways && policy != corev1.PullIfNotPresent && policy != corev1.PullNever:
		return fmt.Errorf("the image pull policy is %q, not Always, IfNotPresent or Never", policy)
	case o.RunAsUser < 0 || o.RunAsUser >= 1<<31:
		return errors.New("the user to run as must be from 0 to 2147483647")
	case o.StatusInterval < time.Second:
		return errors.New("the status interval must be at least 1s")
	case o.MinReady < 0:
		return errors.New("the time for which a pod must stay ready cannot be negative")
	case o.MaxRestartingFields < 1:
		return errors.New("at least one field must be allowed to restart")
	}
	return nil
}

// NewManager returns the operator, ready to start.
func NewManager(ctx context.Context, config *rest.Config, opts Options) (manager.Manager, error) {
	if err := opts.check(); err != nil {
		return nil, err
	}
	shard, err := labels.Parse(opts.ShardSelector)
	if err != nil {
		return nil, fmt.Errorf("the shard selector: %w", err)
	}
	scheme := runtime.NewScheme()
	if err := errors.Join(clientgoscheme.AddToScheme(scheme), v1alpha1.AddToScheme(scheme)); err != nil {
		return nil, err
	}
	mgr, err := manager.New(config, manager.Options{
		Scheme:                        scheme,
		Cache:                         cacheOptions(opts.Namespaces, shard),
		Metrics:                       metricsserver.Options{BindAddress: opts.MetricsAddress},
		HealthProbeBindAddress:        opts.ProbeAddress,
		LeaderElection:                opts.LeaderElectionID != "",
		LeaderElectionID:              opts.LeaderElectionID,
		LeaderElectionNamespace:       opts.Namespace,
		LeaderElectionReleaseOnCancel: true,
	})
	if err != nil {
		return nil, err
	}
	marked, err := newMarkedSecrets(mgr, opts.Namespaces)
	if err != nil {
		return nil, err
	}
	settings, err := childSettings(mgr.GetRESTMapper(), opts, shard)
	if err != nil {
		return nil, err
	}
	weather, err := newWeatherService(mgr, opts)
	if err != nil {
		return nil, err
	}
	return mgr, errors.Join(
		register(ctx, mgr, newReconciler(ctx, mgr, marked, settings, weather, opts), marked),
		metrics.Registry.Register(conditionCollector{mgr.GetCache(), mgr.Elected()}),
		metrics.Registry.Register(quietPolls),
		mgr.AddHealthzCheck("ping", healthz.Ping),
		mgr.AddReadyzCheck("cache", cacheSynced(mgr.GetCache())),
	)
}

// newWeatherService returns nil if the operator has none. It runs only while the operator leads.
func newWeatherService(mgr manager.Manager, opts Options) (*service.Service, error) {
	if opts.WeatherURL == "" {
		return nil, nil
	}
	weather, err := service.New(opts.WeatherURL, strings.TrimSpace(opts.WeatherKey), cmp.Or(opts.WeatherCallsPerDay, service.DefaultCallsPerDay))
	if err != nil {
		return nil, err
	}
	return weather, mgr.Add(manager.RunnableFunc(func(ctx context.Context) error {
		weather.Run(ctx)
		return nil
	}))
}

func childSettings(mapper meta.RESTMapper, opts Options, shard labels.Selector) (children.Settings, error) {
	settings := children.Settings{
		Image: opts.Image, PullPolicy: corev1.PullPolicy(opts.ImagePullPolicy), PullSecrets: opts.ImagePullSecrets,
		User: opts.RunAsUser, OperatorNamespace: opts.Namespace, Shard: shardName(shard),
	}
	// OpenShift gives each namespace a range of users, and refuses pods that ask for another.
	_, err := mapper.RESTMapping(schema.GroupKind{Group: "security.openshift.io", Kind: "SecurityContextConstraints"})
	switch {
	case err == nil:
		settings.User = 0
	case !meta.IsNoMatchError(err):
		return settings, fmt.Errorf("asking whether this is OpenShift: %w", err)
	}
	return settings, nil
}
