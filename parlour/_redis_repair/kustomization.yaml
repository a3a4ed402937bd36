# k8s/ includes this component to give Redis's pod the script. Kustomize reads no file outside the
# folder of a kustomization, so this one has to stand beside the script.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component

configMapGenerator:
  - name: redis-repair
    files: [repair.sh]
