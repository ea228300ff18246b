//! The files of a Verilog design.
//!
//! Macros carry over from file to file, so what a file holds depends on those before it. The files
//! chosen so far are therefore read in the order that the tool will have, and those that have what
//! is still lacking are added, until there are no more.

use std::path::{Path, PathBuf};
use std::ptr;

use super::catalogue::{Catalogue, Choice};
use super::design::{Design, Reference};
use super::outline::Kind;
use super::preprocess::Mention;
use super::{Link, Project, Target, in_order, range_in};
use crate::error::Result;
use crate::import::Source;
use crate::import::fault::Spot;
use crate::text::quoted;

struct Search<'a, 'c> {
    catalogue: &'c Catalogue<'a>,
    /// In the tool's order.
    files: Vec<&'a Source>,
    /// Every file that was ever added, and for which name. It may turn out to hide that name.
    tried: Vec<(&'a Source, &'a str)>,
    optional: Vec<PathBuf>,
    warnings: Vec<String>,
}

pub(super) fn find(
    catalogue: &Catalogue,
    top: Option<&str>,
    parameters: &[(String, String)],
) -> Result<Project> {
    let files = catalogue.named.iter().copied().chain([catalogue.main]).collect();
    let (tried, optional, warnings) = Default::default();
    let mut search = Search { catalogue, files, tried, optional, warnings };
    let defines =
        catalogue.inputs.defines.iter().map(|(name, it)| format!("`define {name} {it}\n"));
    let defines = Some(defines.collect::<String>()).filter(|text| !text.is_empty());
    let defines = defines.map(|text| catalogue.invent("-D", text));
    loop {
        let mut project = Project { top: top.map(str::to_owned), ..Project::default() };
        let files: Vec<&Source> = defines.into_iter().chain(search.files.clone()).collect();
        let mut design = Design::read(catalogue, &files)?;
        if top.is_none() {
            project.choose_top(catalogue, design.roots(catalogue))?;
        }
        design.keep(project.top.as_deref(), catalogue);
        if search.drop_included(&design)
            || search.add_far_reaching()
            || search.supply(&design, &mut project)
        {
            continue;
        }
        (project.optional, project.warnings) =
            (search.optional, [project.warnings, search.warnings].concat());
        project.warnings.append(&mut design.expansion.warnings);
        project.warnings.extend(design.clashes(catalogue));
        if catalogue.inputs.reader.confinement.is_some() {
            refuse_outside_files(&design, catalogue)?;
        }
        assemble(&mut project, &design, catalogue, parameters);
        return Ok(project);
    }
}

impl<'a> Search<'a, '_> {
    /// Drops a file that was found and that another includes, and says whether there was one.
    fn drop_included(&mut self, design: &Design<'a>) -> bool {
        let count = self.files.len();
        for target in design.includes().filter_map(|it| it.target.as_ref().ok()) {
            let is_for_module = |&(file, name): &(&Source, &str)| {
                ptr::eq(file, *target) && design.kind_of(name) == Some(Kind::Module)
            };
            if self.tried.iter().any(is_for_module) {
                self.files.retain(|file| !ptr::eq(*file, *target));
            }
        }
        self.files.len() < count
    }

    /// Adds the listed files that can bear on one that is read after them, and says whether it has.
    fn add_far_reaching(&mut self) -> bool {
        let (catalogue, count) = (self.catalogue, self.files.len());
        let ranks = self.files.iter().map(|it| catalogue.rank(it).unwrap_or(usize::MAX));
        let last = ranks.max();
        for file in catalogue.far_reaching().filter(|it| catalogue.rank(it) < last) {
            if !self.tried.iter().any(|it| ptr::eq(it.0, file)) {
                self.tried.push((file, ""));
                self.insert_by_rank(file);
            }
        }
        self.files.len() > count
    }

    /// Adds files for what the design lacks, and says whether it has. The rest is noted as missing.
    fn supply(&mut self, design: &Design<'a>, project: &mut Project) -> bool {
        let catalogue = self.catalogue;
        for include in design.includes().filter(|it| !it.is_hidden) {
            if let Err(problem) = &include.target {
                let message = format!("the included file {} {problem}", quoted(include.name));
                project.lack(include.name, true, catalogue.error(include.written, message));
            }
        }
        // A macro may change what else is needed, unless it is from a file that is missing.
        if project.missing.is_empty()
            && design.macros().any(|it| self.add_macro(it, design, project))
        {
            return true;
        }
        let mut is_changed = false;
        for wanted in design.lacking(project.top.clone().map(|it| catalogue.hold(it))) {
            is_changed |= self.add(&wanted, project);
        }
        // One file may declare several of them, and a package that is missing may too.
        is_changed
            || design.lacking_items(catalogue).iter().any(|it| self.add_item(it, design, project))
    }

    fn add_item(
        &mut self,
        item: &Reference<'a>,
        design: &Design<'a>,
        project: &mut Project,
    ) -> bool {
        let offers = self.catalogue.offers(Kind::Item, item.name).into_iter();
        let is_read =
            offers.filter_map(|it| self.catalogue.source_of(it)).any(|it| design.reads(it));
        !is_read && self.add(item, project)
    }

    fn add_macro(
        &mut self,
        mention: &Mention<'a>,
        design: &Design<'a>,
        project: &mut Project,
    ) -> bool {
        let (catalogue, &Mention { name, site, .. }) = (self.catalogue, mention);
        let user = catalogue.rank(catalogue.holder(site));
        let offers = catalogue.offers(Kind::Macro, name).into_iter();
        let offers = offers.filter_map(|it| Some((it, catalogue.source_of(it)?)));
        let mut unread: Vec<_> =
            offers.filter(|it| !design.reads(it.1) && !self.has_tried(it.1, name)).collect();
        // A simulator reads all that a list has before the user of the macro.
        let is_earlier = |own: usize| user.is_none_or(|user| own < user);
        if let Some(&(_, file)) =
            unread.iter().find(|it| catalogue.rank(it.1).is_some_and(is_earlier))
        {
            self.tried.push((file, name));
            self.insert_by_rank(file);
            return true;
        }
        if mention.is_defined {
            return false;
        }
        if !mention.is_test {
            let is_sure = !mention.is_hidden;
            return self.add(&Reference { kind: Kind::Macro, name, site, is_sure }, project);
        }
        unread.retain(|it| catalogue.is_loose_header(it.0));
        project.warnings.extend(unread.first().map(|(_, file)| {
            let (name, path) = (quoted(name), file.path.display());
            let message = format!(
                "{name} is taken as not defined, though {path} defines it: name that file with \
                 --with if it is meant"
            );
            catalogue.error(site, message).to_string()
        }));
        false
    }

    fn has_tried(&self, file: &Source, name: &str) -> bool {
        self.tried.iter().any(|it| ptr::eq(it.0, file) && it.1 == name)
    }

    fn add(&mut self, wanted: &Reference<'a>, project: &mut Project) -> bool {
        let (catalogue, &Reference { kind, name, site, is_sure }) = (self.catalogue, wanted);
        let (user, is_early) =
            (catalogue.holder(site), matches!(kind, Kind::Macro | Kind::Package | Kind::Item));
        let mut offers = catalogue.offers(kind, name);
        if kind == Kind::Module && offers.is_empty() {
            offers = catalogue.offers(Kind::Interface, name);
        }
        let is_new = |file: &Source| !self.has_tried(file, name) && !ptr::eq(file, user);
        offers.retain(|&offer| catalogue.source_of(offer).is_some_and(is_new));
        let problem = match catalogue.choose(&offers, name, None, user) {
            Ok(Some(it)) if !is_early && catalogue.guess.shunned.contains(&it.source.path) => {
                return false;
            }
            Ok(Some(Choice { source, mut warning })) => {
                if kind == Kind::Macro && source.text.contains("endmodule") {
                    let (name, path) = (quoted(name), source.path.display());
                    warning.get_or_insert(format!(
                        "the macro {name} is taken from {path}: -D sets another value"
                    ));
                }
                if kind == Kind::Item
                    && ["endmodule", "`define"].iter().any(|it| source.text.contains(it))
                {
                    let (name, path) = (quoted(name), source.path.display());
                    warning.get_or_insert(format!("{name} is taken from {path}"));
                }
                self.warnings.extend(warning.map(|it| catalogue.error(site, it).to_string()));
                self.optional.extend((!is_early).then(|| source.path.clone()));
                self.tried.push((source, name));
                self.insert(source, kind);
                return true;
            }
            Ok(None) if !is_sure => return false,
            Ok(None) if kind == Kind::Macro => {
                "is not defined: add its file with --with, or use -D".to_owned()
            }
            Ok(None) => catalogue.absence(name),
            Err(tie) => tie,
        };
        let title = match kind {
            Kind::Macro => "macro",
            Kind::Package => "package",
            Kind::Interface => "interface",
            Kind::Item => "declaration of",
            _ => "module",
        };
        let error = catalogue.error(site, format!("the {title} {} {problem}", quoted(name)));
        // A tool may take an undeclared name for a net, and not fail.
        project.warnings.extend((kind == Kind::Item).then(|| error.to_string()));
        project.lack(name, !matches!(kind, Kind::Module | Kind::Item), error);
        false
    }

    /// Macros and packages come before their users, modules after, and a list keeps its order.
    fn insert(&mut self, file: &'a Source, kind: Kind) {
        let is_present = self.files.iter().any(|it| ptr::eq(*it, file));
        match kind {
            Kind::Macro => {
                self.files.retain(|it| !ptr::eq(*it, file));
                self.files.insert(self.headers(), file);
            }
            _ if is_present => {}
            _ if self.catalogue.rank(file).is_some() => self.insert_by_rank(file),
            Kind::Package | Kind::Item => self.files.insert(self.headers(), file),
            _ => self.files.push(file),
        }
    }

    fn insert_by_rank(&mut self, file: &'a Source) {
        if self.files.iter().any(|it| ptr::eq(*it, file)) {
            return;
        }
        let (catalogue, own) = (self.catalogue, self.catalogue.rank(file));
        let is_later = |it: &&Source| {
            catalogue.rank(it).map_or(ptr::eq(*it, catalogue.main), |it| Some(it) > own)
        };
        self.files.insert(self.files.iter().position(is_later).unwrap_or(self.files.len()), file);
    }

    /// How many files at the start were named for their macros alone. They may set up the others.
    fn headers(&self) -> usize {
        let has_units =
            |it: &Source| ["endmodule", "endpackage"].iter().any(|end| it.text.contains(end));
        self.files
            .iter()
            .take_while(|it| self.catalogue.rank(it).is_some() && !has_units(it))
            .count()
    }
}

fn assemble(
    project: &mut Project,
    design: &Design,
    catalogue: &Catalogue,
    parameters: &[(String, String)],
) {
    let mut unused = design.unused.clone();
    unused.extend(
        design.includes().filter(|it| it.is_hidden && it.target.is_err()).map(|it| it.written),
    );
    let included = design.includes().filter_map(|it| it.target.as_ref().ok().copied());
    let mut sources: Vec<&Source> = Vec::new();
    for source in [catalogue.main].into_iter().chain(design.files.iter().copied()).chain(included) {
        if !sources.iter().any(|it| ptr::eq(*it, source)) {
            project.add(source, &unused);
            sources.push(source);
        }
    }
    let place = |source: &Source| sources.iter().position(|it| ptr::eq(*it, source));
    let order = in_order(design.files.len(), design.file_dependencies());
    let order = order.into_iter().filter_map(|at| place(design.files[at]));
    project.order = order.map(|source| (source, "work".to_owned())).collect();
    let link = |written: &str, target| {
        let source = sources.iter().position(|it| range_in(it, written).is_some())?;
        let line = sources[source].line_of(Spot::of(written))? - 1;
        Some(Link { source, line, written: written.to_owned(), target })
    };
    for include in design.includes() {
        let target = include.target.as_ref().ok().and_then(|it| place(it));
        project.links.extend(target.and_then(|it| link(include.written, Target::Source(it))));
    }
    let (direct, others) = design.image_names();
    let values = parameters.iter().map(|(_, value)| value.as_str()).filter(|_| !others.is_empty());
    for written in direct.iter().chain(&others).copied().chain(values) {
        let name = written.trim_matches('"');
        let Some(path) = find_image(name, catalogue.holder(written), catalogue) else { continue };
        if direct.iter().any(|it| ptr::eq(*it, written)) {
            project.links.extend(link(written, Target::Image(project.images.len())));
        }
        project.images.push((name.to_owned(), path));
    }
}

/// A confined design must name each file in full, so that it can be found and permitted here.
fn refuse_outside_files(design: &Design, catalogue: &Catalogue) -> Result<()> {
    let refusal = |written: &str, name: &str| {
        catalogue.error(written, format!("{} is not a part of the submission", quoted(name)))
    };
    if let Some(include) = design.includes().find(|it| !it.is_hidden && it.target.is_err()) {
        return Err(refusal(include.written, include.name));
    }
    let (direct, others) = design.image_names();
    if let Some(string) = others.first() {
        let message = "in a submission, `$readmem` needs the name of its file in quotes";
        return Err(catalogue.error(string, message));
    }
    for written in direct {
        let name = written.trim_matches('"');
        find_image(name, catalogue.holder(written), catalogue)
            .ok_or_else(|| refusal(written, name))?;
    }
    Ok(())
}

fn find_image(name: &str, user: &Source, catalogue: &Catalogue) -> Option<PathBuf> {
    let beside = [catalogue.main, user].map(|it| it.path.parent().unwrap_or(Path::new("")));
    let stated = catalogue.inputs.include_folders.iter().chain(&catalogue.inputs.folders);
    let folders = beside.into_iter().chain(stated.map(PathBuf::as_path));
    folders
        .map(|folder| folder.join(name))
        .find(|path| path.is_file() && catalogue.inputs.reader.permit(path).is_ok())
}
