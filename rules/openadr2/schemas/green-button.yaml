# The Atom feed in which a report may carry Green Button data. The ESPI resources inside it are not modelled.

xml_models:
  profileB: |
    namespace atom

    type Shared = id: Address | title: Text | updated: Stamp | rights: Text | link: Link
      | author: Person | contributor: Person | category: Category | other: anything

    element feed = @other, (Shared | entry | subtitle: Text | icon: Address | logo: Address | generator: Generator)*
    element entry = @other, (Shared | content: Content | published: Stamp | summary: Text | source: Text)*

    type Address = @other, anyURI
    type Stamp = @other, dateTime
    type Text = @other, @type?: token('text' | 'html' | 'xhtml'), mixed, any(xhtml)?: anything
    type Content = @other, @type?: string, @src?: anyURI, mixed, other*: anything
    type Person = @other, (name: string | uri: Address | email: string | other: anything)*
    type Category = @other, @term: string, @scheme?: anyURI, @label?: string
    type Generator = @other, @uri?: anyURI, @version?: string, string
    type Link = @other, @href: anyURI, @rel?: string, @type?: string, @hreflang?: NMTOKEN, @title?: string,
      @length?: positiveInteger, mixed
