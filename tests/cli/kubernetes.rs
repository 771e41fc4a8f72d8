//! `check` on Kubernetes files.

use crate::Folder;
use crate::check::finds_the_planted_faults;

const POLICY: &str = "apiVersion: admissionregistration.k8s.io/v1\nkind: ValidatingAdmissionPolicy\n";

#[test]
fn policies() {
    let policies = r#"apiVersion: v1
kind: ConfigMap
data: {expression: "not ( checked"}
---
apiVersion: admissionregistration.k8s.io/v1
kind: ValidatingAdmissionPolicy
spec:
  validations:
    - expression: variables.count > 1 && variables.images.all(i, i.endsWith(params.tag))
      messageExpression: "'it has ' + string(variables.count)"
    - expression: §variables.count
      messageExpression: §size(variables.images)
    - expression: >-
        §objcet.spec.replicas < 5 &&
          object.metadata.name.§lower().§startWith('a') &&

          variables.§cuont > 0
    - expression: |
        authorizer.group('apps').resource('deployments').check('get').allowed() &&
        object.spec.size == §== 1
    - expression: §authorizer.requestResource.check('get')
    - expression: ¶regex.replace(object.a, 'a', object.b) == '' && math.¶abs(object.n) > cel.¶bind(x, 1, x)
    - expression: §quantity('1GB').isInteger() && object.a.find(§'(') == ''
    - expression: "!object.a.contains('{{ .Values')"
    - §message: no expression
    - §expression: !has(object.a)
    - §expression: ! has(object.a)
    - §expression: !object.a && object.b
    - expression: §true
  matchConditions:
    - {name: early, expression: 'variables.§count > 0 && request.name != ''x'' '}
  variables:
    - {name: images, expression: "object.spec.containers.map(c, c.image)"}
    - {name: twice, expression: variables.§count * 2}
    - {name: count, expression: size(variables.images)}
  auditAnnotations:
    - {key: a, valueExpression: "oldObject == null ? null : namespaceObject.metadata.name"}
    - {key: b, valueExpression: "§[1]"}
---
apiVersion: admissionregistration.k8s.io/v1beta1
kind: MutatingAdmissionPolicy
spec:
  mutations:
    - applyConfiguration: {expression: "Object{spec: Object.spec{?replicas: params.?n}}"}
    - applyConfiguration: {expression: "§Objekt{}"}
    - jsonPatch: {expression: "[JSONPatch{op: 'remove', path: jsonpatch.§escape('a/b')}]"}
---
apiVersion: v1
kind: List
items:
  - apiVersion: policies.kyverno.io/v1
    kind: ValidatingPolicy
    spec:
      validations:
        - expression: ¶resource.¶Get('v1', 'pods').size() > variables.§none
"#;
    finds_the_planted_faults("policies.yaml", policies, &[]);
    finds_the_planted_faults("policies.yaml", policies, &["--dialect", "cel-kubernetes"]);
}

#[test]
fn definitions() {
    let definition = r#"apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
spec:
  versions:
    - schema:
        openAPIV3Schema:
          type: object
          description: Names may hold {{ .Values.name }}.
          x-kubernetes-validations:
            - rule: self.metadata.name.startsWith(self.kind) && has(self.§status)
          properties:
            spec:
              type: object
              x-kubernetes-validations:
                - rule: self.timeout < duration('1h') && self.start + self.timeout > self.start && size(self.key) > 0
                - rule: "§self.timeout.endsWith('s') || §self.ratio + 1 > 0.5 || §self.__namespace__ == 1"
                - rule: "type(self.port) == int ? self.port > 0 : self.port.endsWith('%')"
                - rule: self.max__dash__age > 0 && has(self.__namespace__) && self.?§min__dash__age.hasValue()
                - rule: self.?routes.orValue([]).all(r, r.§hots != '') && self.?routes[0].§hots.hasValue()
                - rule: self.routes.reverse()[0].§hots == self.routes.sortBy(r, r.host)[0].§hots
                - rule: self.template.metadata.labels.a == self.template.kind && self.extra.anything
                - rule: §self.routes[0].host.indexOf(1) > 0 || §object.a
                - rule: oldSelf.value().§rato > 0.5 || §oldSelf == self || oldSelf.ratio.orValue(1.0) > 0.5
                  optionalOldSelf: true
              properties:
                timeout: {type: string, format: duration}
                start: {type: string, format: date-time}
                key: {type: string, format: byte}
                ratio: {type: number}
                count: {type: §int}
                port: {x-kubernetes-int-or-string: true}
                namespace: {type: string}
                max-age: {type: integer}
                extra: {type: object, x-kubernetes-preserve-unknown-fields: true}
                template: {type: object, x-kubernetes-embedded-resource: true, properties: {spec: {type: object}}}
                labels:
                  type: object
                  x-kubernetes-validations: [{rule: "self.all(k, self[k] > 0 && §self[k].size() > k.size())"}]
                  additionalProperties:
                    type: integer
                    x-kubernetes-validations: [{rule: §self + oldSelf, messageExpression: §self}]
                routes:
                  type: array
                  items:
                    type: object
                    x-kubernetes-validations:
                      - rule: self.host != oldSelf.host
                          && self.§kind == ''
                    properties: {host: {type: string}}
"#;
    finds_the_planted_faults("crd.yaml", definition, &[]);
}

#[test]
fn a_variable_that_comes_later_is_called_that() {
    let spec = "spec: {variables: [{name: a, expression: variables.b}, {name: b, expression: '1'}]}";
    let run = Folder::new().with("p.yaml", [POLICY, spec].concat()).run(&["check", "p.yaml"]);
    assert!(run.out.contains("`variables.b` is used before it is declared"), "{run:?}");
}

#[test]
fn a_schema_describes_the_object() {
    let policy = [POLICY, "spec: {validations: [{expression: object.replica > params.n}]}"].concat();
    let schema =
        r##"{"properties": {"object": {"$ref": "#/$defs/o"}}, "$defs": {"o": {"properties": {"replicas": {}}}}}"##;
    let folder = Folder::new().with("p.yaml", policy).with("s.json", schema);
    assert!(folder.run(&["check", "p.yaml", "--schema", "s.json"]).out.contains("did you mean `replicas`?"));
}

#[test]
fn no_schema_hides_an_unknown_variable() {
    let policy = [POLICY, "spec: {validations: [{expression: objcet.n > 1}]}"].concat();
    for schema in [r##"{"$ref": "#/nowhere"}"##, r#"{"patternProperties": {"^x": {}}}"#, r#"{"type": "objetc"}"#] {
        let folder = Folder::new().with("p.yaml", &policy).with("s.json", schema);
        assert!(folder.run(&["check", "p.yaml", "--schema", "s.json"]).out.contains("did you mean `object`?"));
    }
}

#[test]
fn helm_templates_and_other_manifests_are_skipped() {
    let folder = Folder::new()
        .with("a.yaml", "apiVersion: apps/v1\nkind: Deployment\n")
        .with("b.yaml", ["{{- if .Values.on }}\n", POLICY, "{{- end }}\n"].concat())
        .with("c.yaml", [POLICY, "spec:\n  validations:\n    - expression: object.n < {{ .Values.n }}\n"].concat())
        .with("d.yaml", [POLICY, "metadata:\n  name: {{ include \"name\" . }}\n"].concat())
        .with("e.yaml", "apiVersion: other.example/v1\nkind: ValidatingPolicy\nspec: {validations: [{expression: (}]}");
    for paths in [&["."][..], &["a.yaml", "b.yaml", "c.yaml", "d.yaml", "e.yaml"]] {
        folder.run(&[&["check"], paths].concat()).fails(0, "0 files checked, 5 skipped");
    }
}

#[test]
fn a_broken_policy_in_a_folder_is_an_error() {
    let folder =
        Folder::new().with("p.yaml", [POLICY, "spec: [\n"].concat()).with("q.yaml", "apiVersion: v1\nkind: [\n");
    folder.run(&["check", "."]).fails(1, "1 file checked, 1 skipped: 1 error");
}
