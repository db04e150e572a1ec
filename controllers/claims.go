package controllers

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	corev1 "k8s.io/api/core/v1"

	"github.com/soilfield/soilfield/api/v1alpha1"
	"github.com/soilfield/soilfield/controllers/internal/children"
	"github.com/soilfield/soilfield/internal/podapi"
)

// claims returns the field's volume claims, by name.
func (p *pass) claims(ctx context.Context) ([]corev1.PersistentVolumeClaim, error) {
	var list corev1.PersistentVolumeClaimList
	err := p.list(ctx, &list)
	slices.SortFunc(list.Items, func(a, b corev1.PersistentVolumeClaim) int { return cmp.Compare(a.Name, b.Name) })
	return list.Items, err
}

// claimOf returns a pod's claim, or nil. It goes by the label, since the first release let a renamed sensor inherit another's claim.
func claimOf(claims []corev1.PersistentVolumeClaim, pod string) *corev1.PersistentVolumeClaim {
	if i := slices.IndexFunc(claims, func(c corev1.PersistentVolumeClaim) bool { return c.Labels[v1alpha1.SensorLabel] == pod }); i >= 0 {
		return &claims[i]
	}
	return nil
}

// claimName names a pod's claim, whether or not it exists.
func claimName(b children.Builder, claims []corev1.PersistentVolumeClaim, pod string) string {
	if claim := claimOf(claims, pod); claim != nil {
		return claim.Name
	}
	name := b.SetName(pod)
	for n := 2; named(claims, name) != nil; n++ { // Another pod has inherited it.
		name = fmt.Sprintf("%s-%d", b.SetName(pod), n)
	}
	return name
}

func bound(claim *corev1.PersistentVolumeClaim) bool { return claim.Spec.VolumeName != "" }

// isBlank reports whether a claim has no volume, and is not waiting for one that a restore has prepared.
func isBlank(claim *corev1.PersistentVolumeClaim) bool {
	return !bound(claim) && claim.Spec.DataSource == nil && claim.Spec.DataSourceRef == nil && claim.Spec.Selector == nil
}

// volumeOf describes a claim as it is. Its class cannot change, and only growClaims changes its size.
func volumeOf(claim *corev1.PersistentVolumeClaim, pod string) children.Volume {
	return children.Volume{
		Name: claim.Name, Pod: pod, Class: claim.Annotations[children.ClassAnnotation], Size: *claim.Spec.Resources.Requests.Storage(),
	}
}

// applyClaims returns each pod's volume, or none if storage is ephemeral.
func (p *pass) applyClaims(ctx context.Context) (map[string]children.Volume, error) {
	if p.build.Storage().Ephemeral {
		return nil, nil
	}
	claims, err := p.claims(ctx)
	if err != nil {
		return nil, err
	}
	volumes := map[string]children.Volume{}
	for _, pod := range podapi.PodNames(&p.field.Spec) {
		if volumes[pod], err = p.applyClaim(ctx, claimName(p.build, claims, pod), pod); err != nil {
			return nil, err
		}
	}
	// The claim of a former pod follows keepVolumes too.
	for i := range claims {
		claim, pod := &claims[i], claims[i].Labels[v1alpha1.SensorLabel]
		if volumes[pod].Name != claim.Name && claim.DeletionTimestamp == nil && checkOwner(p.field, claim) == nil {
			if err := p.applyOver(ctx, claim, p.build.Claim(volumeOf(claim, pod))); err != nil {
				return nil, err
			}
		}
	}
	return volumes, nil
}

func (p *pass) applyClaim(ctx context.Context, name, pod string) (children.Volume, error) {
	want := children.Volume{Name: name, Pod: pod, Class: string(p.build.Storage().ClassName), Size: p.build.VolumeSize()}
	live := &corev1.PersistentVolumeClaim{}
	found, err := p.fetch(ctx, name, live)
	if err != nil {
		return want, err
	}
	if found {
		have := volumeOf(live, pod)
		if isBlank(live) && live.DeletionTimestamp == nil && (have.Class != want.Class || !have.Size.Equal(want.Size)) {
			// It cannot be edited, and holds nothing yet.
			p.delay = await(reasonAwaitingDeletion, "%s is being replaced by one of the new class or size", describe(live))
			return want, p.remove(ctx, live)
		}
		want = have
	}
	return want, p.applyOver(ctx, live, p.build.Claim(want))
}

// growClaims is apart from applyClaims, so that a class that cannot grow its volumes holds up nothing else.
func (p *pass) growClaims(ctx context.Context, volumes map[string]children.Volume) error {
	size := p.build.VolumeSize()
	for _, pod := range podapi.PodNames(&p.field.Spec) {
		if volume, ok := volumes[pod]; ok && volume.Size.Cmp(size) < 0 {
			volume.Size = size
			err := p.apply(ctx, &corev1.PersistentVolumeClaim{}, p.build.Claim(volume))
			if refused, ok := errors.AsType[*obstacle](err); ok {
				p.delay = refused
				return nil
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}
