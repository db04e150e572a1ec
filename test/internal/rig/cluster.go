//go:build e2e

// Package rig runs the operator's own binary, with its own RBAC, against a real API server.
// Stand-ins play the rest of a cluster: its controllers, its kubelets and the estimators.
package rig

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"time"

	"github.com/go-logr/logr"
	corev1 "k8s.io/api/core/v1"
	rbacv1 "k8s.io/api/rbac/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	"k8s.io/client-go/kubernetes/scheme"
	"k8s.io/client-go/rest"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/envtest"
	"sigs.k8s.io/controller-runtime/pkg/log"
	"sigs.k8s.io/yaml"

	"github.com/soilfield/soilfield/api/v1alpha1"
)

// OperatorNamespace is where the operator keeps its authority and its lease.
const OperatorNamespace = "soilfield-system"

const auditPolicy = `apiVersion: audit.k8s.io/v1
kind: Policy
omitStages: [RequestReceived]
rules:
- {level: Metadata, users: [operator], verbs: [create, update, patch, delete]}
`

// Cluster is an API server with the CRD installed.
type Cluster struct {
	// Client and Config are the administrator's.
	Client client.Client
	Config *rest.Config
	*StandIns

	env    *envtest.Environment
	dir    string
	cancel context.CancelFunc
}

// Root returns the path of the checkout.
func Root() string {
	_, file, _, _ := runtime.Caller(0)
	return filepath.Join(filepath.Dir(file), "..", "..", "..")
}

// Start builds the operator, and starts etcd and the API server from $KUBEBUILDER_ASSETS.
// The caller stops the cluster, even after an error.
func Start() (*Cluster, error) {
	log.SetLogger(logr.Discard())
	ctx, cancel := context.WithCancel(context.Background())
	c := &Cluster{cancel: cancel}
	for _, step := range []func(context.Context) error{c.prepare, c.startServer, c.authorizeOperator, c.startStandIns} {
		if err := step(ctx); err != nil {
			return c, err
		}
	}
	return c, nil
}

// Stop ends the cluster's processes and removes its files.
func (c *Cluster) Stop() error {
	c.cancel()
	var err error
	if c.Config != nil {
		err = c.env.Stop()
	}
	return errors.Join(err, os.RemoveAll(c.dir))
}

func (c *Cluster) path(name string) string { return filepath.Join(c.dir, name) }

func (c *Cluster) prepare(ctx context.Context) (err error) {
	if os.Getenv("KUBEBUILDER_ASSETS") == "" {
		return errors.New("KUBEBUILDER_ASSETS must name a folder with kube-apiserver and etcd; make e2e sets it")
	}
	if c.dir, err = os.MkdirTemp("", "soilfield-rig-"); err != nil {
		return err
	}
	build := exec.CommandContext(ctx, "go", "build", "-ldflags=-s -w", "-o", c.path("operator"), "./cmd/operator")
	build.Dir = Root()
	if out, err := build.CombinedOutput(); err != nil {
		return fmt.Errorf("building the operator: %w\n%s", err, out)
	}
	return errors.Join(v1alpha1.AddToScheme(scheme.Scheme), os.WriteFile(c.path("policy.yaml"), []byte(auditPolicy), 0o600))
}

func (c *Cluster) startServer(context.Context) (err error) {
	c.env = &envtest.Environment{
		UseExistingCluster: new(false),
		CRDInstallOptions: envtest.CRDInstallOptions{
			Paths:              []string{filepath.Join(Root(), "config", "crd", "soilfield.dev_soilfields.yaml")},
			ErrorIfPathMissing: true, MaxTime: 2 * time.Minute,
		},
		ControlPlaneStartTimeout: 5 * time.Minute, ControlPlaneStopTimeout: 2 * time.Minute,
	}
	// Thousands of fields that are made at once write more between compactions than the default of 2 GiB.
	c.env.ControlPlane.Etcd = &envtest.Etcd{}
	c.env.ControlPlane.Etcd.Configure().Set("quota-backend-bytes", "8589934592")
	c.env.ControlPlane.GetAPIServer().Configure().
		Set("audit-policy-file", c.path("policy.yaml")).Set("audit-log-path", c.path("audit.log")).Set("audit-log-maxsize", "1000").
		Set("service-cluster-ip-range", "10.96.0.0/16").
		// No controller runs that would make service accounts or lift finalizers.
		Set("disable-admission-plugins", "ServiceAccount,StorageObjectInUseProtection").
		Set("enable-admission-plugins", "OwnerReferencesPermissionEnforcement")
	if c.Config, err = c.env.Start(); err != nil {
		return err
	}
	c.Config.QPS = -1
	c.Client, err = client.New(c.Config, client.Options{FieldValidation: metav1.FieldValidationStrict})
	return err
}

// authorizeOperator makes a user with the roles that the operator ships with, and no others.
func (c *Cluster) authorizeOperator(ctx context.Context) error {
	user, err := c.env.AddUser(envtest.User{Name: "operator"}, nil)
	if err != nil {
		return err
	}
	kubeconfig, err := user.KubeConfig()
	if err != nil {
		return err
	}
	roles, err := os.ReadFile(filepath.Join(Root(), "charts", "soilfield", "files", "role.yaml"))
	err = errors.Join(err, os.WriteFile(c.path("kubeconfig"), kubeconfig, 0o600), c.CreateNamespace(ctx, OperatorNamespace))
	for document := range strings.SplitSeq(string(roles), "---\n") {
		role := &unstructured.Unstructured{}
		if err := yaml.Unmarshal([]byte(document), &role.Object); err != nil {
			return err
		}
		if kind := role.GetKind(); kind == "Role" || kind == "ClusterRole" {
			err = errors.Join(err, c.grant(ctx, role))
		}
	}
	return err
}

func (c *Cluster) grant(ctx context.Context, role *unstructured.Unstructured) error {
	name := metav1.ObjectMeta{Name: role.GetName()}
	ref := rbacv1.RoleRef{Kind: role.GetKind(), Name: role.GetName()}
	subjects := []rbacv1.Subject{{Kind: rbacv1.UserKind, Name: "operator"}}
	var binding client.Object = &rbacv1.ClusterRoleBinding{ObjectMeta: name, RoleRef: ref, Subjects: subjects}
	if role.GetKind() == "Role" {
		role.SetNamespace(OperatorNamespace)
		name.Namespace = OperatorNamespace
		binding = &rbacv1.RoleBinding{ObjectMeta: name, RoleRef: ref, Subjects: subjects}
	}
	return errors.Join(c.Client.Create(ctx, role), c.Client.Create(ctx, binding))
}

// CreateNamespace makes a namespace that admits only pods of the restricted security level.
func (c *Cluster) CreateNamespace(ctx context.Context, name string) error {
	return c.Client.Create(ctx, &corev1.Namespace{ObjectMeta: metav1.ObjectMeta{
		Name: name, Labels: map[string]string{"pod-security.kubernetes.io/enforce": "restricted"},
	}})
}

// A Write is a request of the operator's to change something, whether or not it succeeded.
type Write struct {
	Verb      string
	ObjectRef struct{ Resource, Subresource, Namespace, Name string }
	Time      time.Time `json:"requestReceivedTimestamp"`
	Response  struct {
		Code int
	} `json:"responseStatus"`
}

// Writes returns the operator's writes in a namespace since a time, from the API server's audit log.
func (c *Cluster) Writes(namespace string, since time.Time) ([]Write, error) {
	file, err := os.Open(c.path("audit.log"))
	if err != nil {
		return nil, err
	}
	defer file.Close()
	var writes []Write
	lines := bufio.NewScanner(file)
	for lines.Scan() {
		var w Write
		// The last line may be half written.
		if json.Unmarshal(lines.Bytes(), &w) == nil && w.ObjectRef.Namespace == namespace && w.Time.After(since) {
			writes = append(writes, w)
		}
	}
	return writes, lines.Err()
}

// CreateStrangers makes a Secret and a pod that are no field's, each with so many bytes of ballast.
func (c *Cluster) CreateStrangers(ctx context.Context, name metav1.ObjectMeta, ballast int) error {
	pod := &corev1.Pod{ObjectMeta: name, Spec: corev1.PodSpec{
		SecurityContext: &corev1.PodSecurityContext{
			RunAsNonRoot: new(true), SeccompProfile: &corev1.SeccompProfile{Type: corev1.SeccompProfileTypeRuntimeDefault},
		},
		Containers: []corev1.Container{{
			Name: "stranger", Image: "stranger", Args: []string{strings.Repeat("x", ballast)},
			SecurityContext: &corev1.SecurityContext{
				AllowPrivilegeEscalation: new(false), Capabilities: &corev1.Capabilities{Drop: []corev1.Capability{"ALL"}},
			},
		}},
	}}
	secret := &corev1.Secret{ObjectMeta: name, Data: map[string][]byte{"ballast": make([]byte, ballast)}}
	return errors.Join(c.Client.Create(ctx, pod), c.Client.Create(ctx, secret))
}
