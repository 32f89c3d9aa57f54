openapi: 3.0.3
info: {title: Pets, version: 1.0}
servers:
  - url: https://{region}.pets.test/api/{version}
    variables: {region: {default: eu}, version: {default: v2, enum: [v1, v2]}}
paths:
  /pets:
    get:
      operationId: listPets
      parameters:
        - {name: limit, in: query, schema: {type: integer, minimum: 0, exclusiveMinimum: true, maximum: 50}}
        - {name: ids, in: query, explode: false, schema: {type: array, maxItems: 2, items: {type: integer}}}
        - {name: tag, in: query, schema: {type: array, items: {type: string, enum: ["1", old]}}}
        - {name: legs, in: query, schema: {anyOf: [{type: array, items: {type: integer}}, {type: "null"}]}}
        - {name: age, in: query, style: deepObject, schema: {properties: {min: {type: number}}}}
        - {name: X-Shop, in: header, required: true, schema: {type: string, format: uuid}}
      responses:
        2XX:
          description: Pets
          headers: {X-Total: {required: true, schema: {type: integer}}}
          content: {application/json: {schema: {type: array, items: {$ref: '#/components/schemas/Pet'}}}}
        default: {$ref: 'problems.yaml#/Answer'}
    post:
      operationId: addPet
      requestBody:
        required: true
        content:
          application/json: {schema: {$ref: '#/components/schemas/Pet'}}
          application/x-www-form-urlencoded:
            schema: {required: [name], properties: {name: {type: string}, legs: {type: integer}}}
      responses:
        201: {$ref: '#/components/responses/Pet'}
  /pets/{base}:
    parameters: [{name: base, in: path, required: true, schema: {type: integer, format: int32}}]
    get: {responses: {200: {$ref: '#/components/responses/Pet'}}}
  /pets/mine:
    get: {responses: {204: {description: None}}}
components:
  responses:
    Pet: {description: A pet, content: {application/json; charset=utf-8: {schema: {$ref: '#/components/schemas/Pet'}}}}
  schemas:
    Id: {type: integer, readOnly: true}
    Note: {type: string, nullable: true}
    Owner:
      allOf:
        - {type: object, required: [id, password]}
        - properties:
            id: {$ref: '#/components/schemas/Id'}
            password: {type: string, writeOnly: true, maxLength: 10}
    Cat: {type: object, properties: {lives: {type: integer}}}
    Dog: {type: object, properties: {barks: {type: boolean}}}
    Pet:
      type: object
      required: [id, name]
      properties:
        id: {$ref: '#/components/schemas/Id'}
        name: {type: string}
        note: {$ref: '#/components/schemas/Note'}
        owner: {nullable: true, allOf: [{$ref: '#/components/schemas/Owner'}]}
        young: {type: array, items: {$ref: '#/components/schemas/Pet'}}
        kind:
          oneOf: [{$ref: '#/components/schemas/Cat'}, {$ref: '#/components/schemas/Dog'}]
          discriminator: {propertyName: is, mapping: {cat: '#/components/schemas/Cat'}}
