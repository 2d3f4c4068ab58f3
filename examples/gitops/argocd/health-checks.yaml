# kubectl patch configmap argocd-cm --namespace argocd --type merge --patch-file health-checks.yaml
data:
  resource.customizations.health.metadata.dubbo.io_MetadataCenter: &check |
    local status = obj.status or {}
    local conditions = {}
    for _, condition in ipairs(status.conditions or {}) do
      conditions[condition.type] = condition
    end

    local ready = conditions.Ready
    if ready == nil or status.observedGeneration ~= obj.metadata.generation then
      return { status = "Progressing", message = "Waiting for the operator to see this generation" }
    end

    local health = "Progressing"
    if obj.spec.suspend then
      health = "Suspended"
    elseif conditions.Stalled ~= nil then
      health = "Degraded"
    elseif ready.status == "True" then
      health = "Healthy"
    end
    return { status = health, message = ready.reason .. ": " .. ready.message }
  resource.customizations.health.metadata.dubbo.io_ServiceDefinition: *check
  resource.customizations.health.metadata.dubbo.io_AppMetadata: *check
  resource.customizations.health.metadata.dubbo.io_ServiceNameMapping: *check
