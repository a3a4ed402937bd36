# This overlay is k8s/ with Redis as a primary, two replicas and three Sentinels. It needs three nodes.
# See docs/deployment.md.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: parlour

resources:
  - ../../k8s
  - addresses.yaml
  - budgets.yaml
  - network-policies.yaml
  - sentinel.yaml

configMapGenerator:
  - name: sentinel-scripts
    files: [members.sh, primary.sh, ready.sh, redis.sh, sentinel.sh]
  - name: sentinel-members
    literals:
      - REDISES=redis-0-ip redis-1-ip redis-2-ip
      - SENTINELS=sentinel-0-ip sentinel-1-ip sentinel-2-ip

patches:
  - path: redis.yaml
  # This patch runs redis.sh after the repair script and before Redis's own command line.
  - target: {kind: StatefulSet, name: redis}
    patch: |
      - {op: add, path: /spec/template/spec/containers/0/args/0, value: /sentinel/redis.sh}
      - {op: add, path: /spec/template/spec/containers/0/args/0, value: sh}
  # This patch deletes the Service `redis`, which would lead to any of the three Redises.
  - patch: |
      $patch: delete
      apiVersion: v1
      kind: Service
      metadata: {name: redis}
  - target: {kind: Deployment}
    patch: |
      - {op: test, path: /spec/template/spec/containers/0/env/1/name, value: PARLOUR_REDIS_URL}
      - op: replace
        path: /spec/template/spec/containers/0/env/1/value
        value: redis+sentinel://:$(REDIS_PASSWORD)@sentinel-0-ip:26379,sentinel-1-ip:26379,sentinel-2-ip:26379/parlour?sentinel_password=$(REDIS_PASSWORD)
