package controllers

import (
	"context"

	appsv1 "k8s.io/api/apps/v1"
	corev1 "k8s.io/api/core/v1"
	networkingv1 "k8s.io/api/networking/v1"
	policyv1 "k8s.io/api/policy/v1"

	"github.com/soilfield/soilfield/controllers/internal/children"
	"github.com/soilfield/soilfield/internal/field"
	"github.com/soilfield/soilfield/internal/pki"
	"github.com/soilfield/soilfield/internal/podapi"
)

// auditChildren applies the field's objects, unless they were right and nothing has changed since.
func (p *pass) auditChildren(ctx context.Context) error {
	authority, err := p.authority.current(ctx, p.now)
	if err != nil {
		return err
	}
	from := auditInputs{generation: p.field.Generation, authority: authority}
	if !p.audit.due(from) {
		return nil
	}
	err = p.applyChildren(ctx, authority)
	if err == nil && !p.changed && p.delay == nil {
		p.audit.passed = from
	}
	return err
}

// applyChildren stops at the first object that fails. What pods mount comes before the pods,
// so that they never mount an object that is not the field's.
func (p *pass) applyChildren(ctx context.Context, authority *pki.Authority) error {
	if err := p.applyCertificate(ctx, authority); err != nil {
		return err
	}
	if p.field.Spec.Suspend {
		return p.checkHeldBack(ctx)
	}
	for _, step := range []func(context.Context) error{
		p.checkSpec, p.applyBrokerSecret, p.applyToken, p.applyNetwork, p.applyPods,
	} {
		if err := step(ctx); err != nil {
			return err
		}
	}
	return nil
}

// checkSpec catches what an older CRD let in, and what only the estimator can judge.
func (p *pass) checkSpec(context.Context) error {
	if errs := p.field.Validate(); len(errs) > 0 {
		return stall(reasonInvalidSpec, "%v", errs.ToAggregate())
	}
	if _, err := field.Config(&p.field.Spec); err != nil {
		return stall(reasonInvalidSpec, "%v", err)
	}
	return nil
}

// checkHeldBack finds whether a suspended field has been edited since its pods were last told.
func (p *pass) checkHeldBack(ctx context.Context) error {
	config := &corev1.ConfigMap{}
	if _, err := p.fetch(ctx, p.build.ConfigName(), config); err != nil {
		return err
	}
	if config.Annotations[children.SpecAnnotation] != p.build.SpecDigest() {
		return await(reasonSuspended, "This spec is not applied while spec.suspend is true")
	}
	return nil
}

func (p *pass) applyNetwork(ctx context.Context) error {
	if err := p.apply(ctx, &corev1.Service{}, p.build.PeersService()); err != nil {
		return err
	}
	if err := p.apply(ctx, &corev1.Service{}, p.build.IngestService()); err != nil {
		return err
	}
	if policy := p.build.NetworkPolicy(); policy != nil {
		return p.apply(ctx, &networkingv1.NetworkPolicy{}, policy)
	}
	return p.removeNamed(ctx, &networkingv1.NetworkPolicy{}, p.build.PolicyName())
}

// applyPods tells the pods their spec and their peers, and then makes their claims and StatefulSets.
// Former pods come first: once a present one is made, only their StatefulSets show that kept claims are yet to be handed over.
func (p *pass) applyPods(ctx context.Context) error {
	nodes, err := p.listNodes(ctx)
	if err != nil {
		return err
	}
	former := nodes[len(staying(nodes)):]
	if err := p.applyConfig(ctx, former); err != nil {
		return err
	}
	for _, n := range former {
		switch pod := (podapi.Pod{Name: n.name}); {
		case p.build.Storage().Ephemeral:
			err = p.applySet(ctx, pod, "")
		case n.claim != nil && n.claim.DeletionTimestamp == nil:
			err = p.applySet(ctx, pod, n.claim.Name)
		}
		if err != nil {
			return err
		}
	}
	volumes, err := p.applyClaims(ctx)
	if err != nil {
		return err
	}
	for _, pod := range podapi.Pods(&p.field.Spec) {
		if err := p.applySet(ctx, pod, volumes[pod.Name].Name); err != nil {
			return err
		}
	}
	if err := p.applyBudget(ctx); err != nil {
		return err
	}
	return p.growClaims(ctx, volumes)
}

func (p *pass) applyConfig(ctx context.Context, former []node) error {
	var names []string
	for _, n := range former {
		names = append(names, n.name)
	}
	config, err := p.build.ConfigMap(names)
	if err != nil {
		return err
	}
	return p.apply(ctx, &corev1.ConfigMap{}, config)
}

func (p *pass) applySet(ctx context.Context, pod podapi.Pod, claim string) error {
	set, err := p.build.StatefulSet(pod, claim)
	if err != nil {
		return err
	}
	return p.apply(ctx, &appsv1.StatefulSet{}, set)
}

func (p *pass) applyBudget(ctx context.Context) error {
	if budget := p.build.DisruptionBudget(); budget != nil {
		return p.apply(ctx, &policyv1.PodDisruptionBudget{}, budget)
	}
	return p.removeNamed(ctx, &policyv1.PodDisruptionBudget{}, p.build.PolicyName())
}
