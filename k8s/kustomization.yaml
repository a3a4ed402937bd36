# Create the secret `parlour` first; see docs/deployment.md.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: parlour

images:
  - {name: parlour, newName: registry.example.org/parlour, newTag: 0.1.0}

# Any setting can be added. A change gives the map a new name, which restarts the services.
configMapGenerator:
  - name: settings
    literals:
      - PARLOUR_OPS__PORT=9464
      - PARLOUR_GATEWAY__DRAIN_SECONDS=120
      - PARLOUR_BOTS__GATEWAY_HOST=gateway
      - PARLOUR_PLAY__RELAY_PORT=7790
      # For the limits per address at /play, name the addresses of your Ingress's pods:
      # - PARLOUR_API__TRUSTED_PROXIES=10.0.8.0/24
      - PARLOUR_ROBORALLY__SCENARIO_DIR=/roborally/scenarios
      - PARLOUR_ROBORALLY__AI_DIR=/roborally/ais

components:
  - ../parlour/_redis_repair

resources:
  - namespace.yaml
  - network-policies.yaml
  - redis.yaml
  - postgres.yaml
  - gateway.yaml
  - lobby.yaml
  - game.yaml
  - chat.yaml
  - bots.yaml
  - api.yaml
