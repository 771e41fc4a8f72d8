apiVersion: admissionregistration.k8s.io/v1
kind: ValidatingAdmissionPolicy
metadata:
  name: small-pods
spec:
  variables:
    - name: containers
      expression: object.spec.containers
  validations:
    - expression: >-
        variables.container.all(c,
          quantity(c.resources.limits.memory).isLessThan(quantity('1GB')))
