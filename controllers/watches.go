package controllers

import (
	"context"
	"time"

	corev1 "k8s.io/api/core/v1"
	"sigs.k8s.io/controller-runtime/pkg/builder"
	"sigs.k8s.io/controller-runtime/pkg/cache"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/controller"
	"sigs.k8s.io/controller-runtime/pkg/handler"
	"sigs.k8s.io/controller-runtime/pkg/log"
	"sigs.k8s.io/controller-runtime/pkg/manager"
	"sigs.k8s.io/controller-runtime/pkg/reconcile"
	"sigs.k8s.io/controller-runtime/pkg/source"

	"github.com/soilfield/soilfield/api/v1alpha1"
)

// register has a field reconciled when it, an object or pod of its own, or a Secret that it names changes, and when its poll calls for that.
func register(ctx context.Context, mgr manager.Manager, r *reconciler, marked cache.Cache) error {
	if err := addIndexes(ctx, mgr.GetFieldIndexer()); err != nil {
		return err
	}
	b := builder.ControllerManagedBy(mgr).For(&v1alpha1.SoilField{}).
		WithOptions(controller.Options{MaxConcurrentReconciles: 8, ReconciliationTimeout: 2 * time.Minute, CacheSyncTimeout: 15 * time.Minute}).
		WatchesRawSource(source.Channel(r.poller.finished, &handler.EnqueueRequestForObject{})).
		WatchesRawSource(source.Kind[client.Object](marked, &corev1.Secret{}, r.touching(r.fieldsNaming))).
		Watches(&corev1.Pod{}, handler.EnqueueRequestsFromMapFunc(fieldOf))
	for _, kind := range childKinds() {
		b.Watches(kind, r.touching(fieldOf))
	}
	return b.Complete(r)
}

// touching calls for a pass that checks the objects of the fields that an object maps to.
func (r *reconciler) touching(fields handler.MapFunc) handler.EventHandler {
	return handler.EnqueueRequestsFromMapFunc(func(ctx context.Context, object client.Object) []reconcile.Request {
		requests := fields(ctx, object)
		for _, request := range requests {
			r.memories.touch(request.NamespacedName)
		}
		return requests
	})
}

// fieldOf goes by label and not by owner: pods belong to their StatefulSets, and kept claims to nobody.
func fieldOf(_ context.Context, child client.Object) []reconcile.Request {
	key := client.ObjectKey{Namespace: child.GetNamespace(), Name: child.GetLabels()[v1alpha1.FieldLabel]}
	return []reconcile.Request{{NamespacedName: key}}
}

// fieldsNaming returns the fields that name a Secret.
func (r *reconciler) fieldsNaming(ctx context.Context, secret client.Object) []reconcile.Request {
	var fields v1alpha1.SoilFieldList
	if err := r.client.List(ctx, &fields, client.InNamespace(secret.GetNamespace()), client.MatchingFields{bySecret: secret.GetName()}); err != nil {
		log.FromContext(ctx).Error(err, "Listing the fields that name a Secret", "secret", client.ObjectKeyFromObject(secret))
	}
	requests := make([]reconcile.Request, len(fields.Items))
	for i := range fields.Items {
		requests[i].NamespacedName = client.ObjectKeyFromObject(&fields.Items[i])
	}
	return requests
}
