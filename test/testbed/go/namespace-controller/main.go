// Runs Kubernetes's own namespace controller against $KUBECONFIG. The rest of kube-controller-manager would take
// minutes more to compile.
package main

import (
	"context"
	"log"
	"os"
	"time"

	core "k8s.io/api/core/v1"
	"k8s.io/client-go/informers"
	"k8s.io/client-go/kubernetes"
	"k8s.io/client-go/metadata"
	"k8s.io/client-go/tools/clientcmd"
	"k8s.io/kubernetes/pkg/controller/namespace"
)

func main() {
	config, err := clientcmd.BuildConfigFromFlags("", os.Getenv("KUBECONFIG"))
	if err != nil {
		log.Fatal(err)
	}
	// It asks about every kind, for every namespace that it empties.
	config.QPS = -1

	ctx := context.Background()
	client := kubernetes.NewForConfigOrDie(config)
	factory := informers.NewSharedInformerFactory(client, 0)
	controller := namespace.NewNamespaceController(
		ctx,
		client,
		metadata.NewForConfigOrDie(config),
		client.Discovery().ServerPreferredNamespacedResources,
		factory.Core().V1().Namespaces(),
		5*time.Minute,
		core.FinalizerKubernetes,
	)
	factory.Start(ctx.Done())
	controller.Run(ctx, 4)
}
