apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
spec:
  versions:
    - schema:
        openAPIV3Schema:
          type: object
          properties:
            spec:
              type: object
              x-kubernetes-validations:
                - rule: |
                    self.replicas > 0 &&
                    self.ports.all(p, p.number > 0)
              properties:
                replicas: {type: integer}
                ports:
                  type: array
                  items: {type: object, properties: {number: {type: integer}, name: {type: string}}}
